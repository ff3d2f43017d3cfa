// A step's tridiagonal solve by a workgroup, with the functions of sweeps_by_thomas.wgsl. The nodes below the surface
// are reduced with the surface as their outside unknown.
import constants::TEAM;
import package::column::ground::{DEEPEST, Uptake, completed, ground, remembered};
import package::column::stepping::Stage;
import package::column::team::{rank, synchronise};
import package::real::real;
import package::tridiagonal::cyclic_reduction::{reduce_equations, reduced_pivot, reduced_solution, set_equation};
import package::tridiagonal::row::Row;

var<private> storing_rate: real;

// Reduction keeps no factors.
fn factor_chain(surface: u32, stage: Stage, rate: real) {
  storing_rate = rate;
}

fn right_hand_side(node: u32, stage: Stage) -> real {
  let start = stage.gain * remembered(ground.deviation[node], ground.previous[node], stage);
  return ground.capacity[node] * storing_rate * start + ground.source[node];
}

fn eliminate_chain(surface: u32, stage: Stage, inflow: real) -> Uptake {
  synchronise();
  for (var depth = rank + 1u; depth <= DEEPEST; depth += TEAM) {
    let i = surface + depth;
    let row = Row(ground.conductance[i - 1u], ground.conductance[i], ground.capacity[i] * storing_rate);
    if (depth < DEEPEST) {
      set_equation(depth - 1u, row, right_hand_side(i, stage));
    } else {
      set_equation(depth - 1u, Row(row.before, 0.0, row.excess + row.after), right_hand_side(i, stage) + inflow);
    }
  }
  reduce_equations(rank);
  let link = ground.conductance[surface];
  return Uptake(
    ground.capacity[surface] * storing_rate + link * reduced_pivot(0u).slack,
    right_hand_side(surface, stage) + link * reduced_solution(0u, 0.0),
  );
}

fn substitute_chain(surface: u32, stage: Stage, at_surface: real) {
  synchronise();
  for (var depth = rank; depth <= DEEPEST; depth += TEAM) {
    let i = surface + depth;
    let x = select(reduced_solution(max(depth, 1u) - 1u, at_surface), at_surface, depth == 0u);
    ground.previous[i] = ground.deviation[i];
    ground.deviation[i] = completed(x, ground.previous[i], stage);
  }
  synchronise();
}
