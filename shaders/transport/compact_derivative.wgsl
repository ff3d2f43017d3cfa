// The sixth-order compact first derivative, with one-sided rows at the two nodes nearest each end.
import package::line::record::{load, run};
import package::real::real;
import package::transport::equation::{ON_RING, neighbour};
import package::transport::system::{add_row, empty_system, solve};
import package::tridiagonal::row::Row;

// The weights of the six nodes nearest an end, in the row of the end and then in that of its neighbour.
const END_WEIGHTS = array<real, 12>(
  -197.0 / 60.0, -5.0 / 12.0, 5.0, -5.0 / 3.0, 5.0 / 12.0, -1.0 / 20.0,
  -20.0 / 33.0, -35.0 / 132.0, 34.0 / 33.0, -7.0 / 33.0, 2.0 / 33.0, -1.0 / 132.0,
);

fn row_of(lower: real, upper: real) -> Row {
  return Row(-lower, -upper, 1.0 + lower + upper);
}

// The right-hand side of the row `depth` nodes from an end, for differences taken inwards.
fn one_sided(me: u32, values: u32, depth: u32, at_max: bool) -> real {
  var weights = END_WEIGHTS;
  var sum: real = 0.0;
  for (var k = 0u; k < 6u; k++) { sum += weights[6u * depth + k] * load(me, values + select(k, run.cells - k, at_max)); }
  return select(sum, -sum, at_max);
}

fn across(me: u32, values: u32, i: u32, reach: i32) -> real {
  return load(me, values + neighbour(i, reach)) - load(me, values + neighbour(i, -reach));
}

// Writes the derivative of the array at `values` to that at `slopes`, which may be the same.
fn differentiate(me: u32, values: u32, slopes: u32) {
  var system = empty_system();
  for (var i = 0u; i < run.nodes; i++) {
    var row = row_of(1.0 / 3.0, 1.0 / 3.0);
    var rise = (7.0 / 9.0) * across(me, values, i, 1) + (1.0 / 36.0) * across(me, values, i, 2);
    let depth = min(i, run.cells - i);
    if (!ON_RING && depth < 2u) {
      rise = one_sided(me, values, depth, i > depth);
      if (depth == 1u) { row = row_of(2.0 / 11.0, 2.0 / 11.0); }
      else if (i == 0u) { row = row_of(0.0, 5.0); }
      else { row = row_of(5.0, 0.0); }
    }
    system = add_row(me, i, row, rise * run.per_spacing, system);
  }
  solve(me, system, slopes);
}
