// A step's tridiagonal solve by one invocation. Elimination runs from the bottom up, so the surface comes last: its
// nonlinear balance is then one scalar equation, and the factors hold for as long as the step and the ground do.
import package::column::ground::{ALL_NODES, DEEPEST, Uptake, completed, ground, remembered};
import package::column::stepping::Stage;
import package::real::real;
import package::tridiagonal::row::Row;
import package::tridiagonal::thomas::{FIRST_PIVOT, eliminate, factor, substitute};

// A row's terms over its pivot. A surface row has no pivot, and its `weight` holds the admittance.
struct Factors { storing: real, source: real, before: real, weight: real }

var<private> factors: array<Factors, ALL_NODES>;

// `rate` is 1 / tau in seconds.
fn factor_chain(surface: u32, stage: Stage, rate: real) {
  let recall = rate * stage.gain;
  var pivot = FIRST_PIVOT;
  for (var i = surface + DEEPEST; i > surface; i--) {
    let capacity = ground.capacity[i];
    let row = Row(ground.conductance[i], ground.conductance[i - 1u], capacity * rate);
    pivot = factor(row, pivot);
    let scaled = vec3(capacity * recall, ground.source[i], row.before) * pivot.inverse;
    factors[i] = Factors(scaled.x, scaled.y, scaled.z, pivot.weight);
  }
  // What enters the deepest row is a flow already, so its `before` is the bare inverse.
  factors[surface + DEEPEST].before = factors[surface + DEEPEST].weight / ground.conductance[surface + DEEPEST - 1u];
  let capacity = ground.capacity[surface];
  let link = ground.conductance[surface];
  factors[surface] = Factors(capacity * recall, ground.source[surface], link, capacity * rate + link * pivot.slack);
}

// Eliminates a row, and moves its deviation to `previous`.
fn eliminate_node(node: u32, stage: Stage, below: real) -> real {
  let now = ground.deviation[node];
  let rhs = factors[node].storing * remembered(now, ground.previous[node], stage) + factors[node].source;
  ground.previous[node] = now;
  return eliminate(rhs, factors[node].before, below);
}

// `inflow` enters the deepest unknown node from below. The offsets wait in `deviation` for `substitute_chain`.
fn eliminate_chain(surface: u32, stage: Stage, inflow: real) -> Uptake {
  var offset = inflow;
  for (var i = surface + DEEPEST; i > surface; i--) {
    offset = eliminate_node(i, stage, offset);
    ground.deviation[i] = offset;
  }
  return Uptake(factors[surface].weight, eliminate_node(surface, stage, offset));
}

fn substitute_chain(surface: u32, stage: Stage, at_surface: real) {
  var x = at_surface;
  ground.deviation[surface] = completed(x, ground.previous[surface], stage);
  for (var i = surface + 1u; i <= surface + DEEPEST; i++) {
    x = substitute(ground.deviation[i], factors[i].weight, x);
    ground.deviation[i] = completed(x, ground.previous[i], stage);
  }
}
