// A step's tridiagonal solve by one invocation. Elimination runs from the bottom up, so the surface comes last: its
// nonlinear balance is then one scalar equation, and the factors hold for as long as the step and the ground do.
import package::column::ground::{ALL_NODES, DEEPEST, Uptake, completed, extrapolated, ground};
import package::column::stepping::Stage;
import package::real::real;
import package::tridiagonal::row::Row;
import package::tridiagonal::thomas::{FIRST_PIVOT, eliminate, factor, substitute};

var<private> storing: array<real, ALL_NODES>; // capacity / tau
var<private> inverse: array<real, ALL_NODES>; // at a surface node, the admittance instead
var<private> weight: array<real, ALL_NODES>;

// `rate` is 1 / tau in seconds.
fn factor_chain(surface: u32, rate: real) {
  var pivot = FIRST_PIVOT;
  for (var i = surface + DEEPEST; i > surface; i--) {
    let excess = ground.capacity[i] * rate;
    pivot = factor(Row(ground.conductance[i], ground.conductance[i - 1u], excess), pivot);
    storing[i] = excess;
    inverse[i] = pivot.inverse;
    weight[i] = pivot.weight;
  }
  storing[surface] = ground.capacity[surface] * rate;
  inverse[surface] = storing[surface] + ground.conductance[surface] * pivot.slack;
}

// Moves a node's deviation to `previous`, and returns its right-hand side.
fn retire(node: u32, stage: Stage) -> real {
  let rhs = storing[node] * extrapolated(node, stage.momentum) + ground.source[node];
  ground.previous[node] = ground.deviation[node];
  return rhs;
}

// `inflow` enters the deepest unknown node from below. The offsets wait in `deviation` for `substitute_chain`.
fn eliminate_chain(surface: u32, stage: Stage, inflow: real) -> Uptake {
  var carried = inflow;
  for (var i = surface + DEEPEST; i > surface; i--) {
    let rhs = retire(i, stage);
    ground.deviation[i] = eliminate(rhs, carried, inverse[i]);
    // The matrix is symmetric, so the next row's `before` times this offset is one product with the weight.
    carried = eliminate(rhs, carried, weight[i]);
  }
  return Uptake(inverse[surface], retire(surface, stage) + carried);
}

fn substitute_chain(surface: u32, stage: Stage, at_surface: real) {
  var x = at_surface;
  ground.deviation[surface] = completed(x, ground.previous[surface], stage);
  for (var i = surface + 1u; i <= surface + DEEPEST; i++) {
    x = substitute(ground.deviation[i], weight[i], x);
    ground.deviation[i] = completed(x, ground.previous[i], stage);
  }
}
