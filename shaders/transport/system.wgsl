// A tridiagonal system with a row for each node. Rows are eliminated as they are added, from the first to the last.
// On a ring, every row is first solved in terms of the last unknown, which the last row then gives.
import package::line::flush::flushed;
import package::line::record::{load, run, store};
import package::real::real;
import package::transport::equation::ON_RING;
import package::tridiagonal::row::{Row, diagonal};
import package::tridiagonal::thomas::{FIRST_PIVOT, Pivot, eliminate, factor, substitute};

// The latest row, eliminated: x[i] = offset + last_share x[last] + pivot.weight x[i+1].
struct Elimination { pivot: Pivot, offset: real, last_share: real, row: Row, rhs: real }

fn empty_system() -> Elimination {
  return Elimination(FIRST_PIVOT, 0.0, 1.0, Row(0.0, 0.0, 1.0), 0.0);
}

fn add_row(me: u32, i: u32, row: Row, rhs: real, previous: Elimination) -> Elimination {
  let pivot = factor(row, previous.pivot);
  let before = row.before * pivot.inverse;
  let offset = flushed(eliminate(rhs * pivot.inverse, before, previous.offset));
  let next = Elimination(pivot, offset, flushed(before * previous.last_share), row, rhs);
  store(me, run.weights + i, pivot.weight);
  store(me, run.offsets + i, next.offset);
  if (ON_RING) { store(me, run.last_shares + i, next.last_share); }
  return next;
}

fn solve_line(me: u32, solution: u32) {
  var x: real = 0.0;
  for (var i = run.nodes; i > 0u; i--) {
    x = flushed(substitute(load(me, run.offsets + i - 1u), load(me, run.weights + i - 1u), x));
    store(me, solution + i - 1u, x);
  }
}

fn solve_ring(me: u32, system: Elimination, solution: u32) {
  let last = run.nodes - 1u;
  // x[i] = known.x + known.y x[last]
  var known = vec2<real>(0.0, 1.0);
  for (var i = last; i > 0u; i--) {
    known = vec2(load(me, run.offsets + i - 1u), load(me, run.last_shares + i - 1u)) + load(me, run.weights + i - 1u) * known;
    store(me, run.offsets + i - 1u, known.x);
    store(me, run.last_shares + i - 1u, known.y);
  }
  let previous = vec2(load(me, run.offsets + last - 1u), load(me, run.last_shares + last - 1u));
  let pull = system.row.before * previous + system.row.after * known;
  let last_value = (system.rhs + pull.x) / (diagonal(system.row) - pull.y);
  for (var i = 0u; i < last; i++) { store(me, solution + i, load(me, run.offsets + i) + load(me, run.last_shares + i) * last_value); }
  store(me, solution + last, last_value);
}

// Writes the unknowns to the array at `solution`.
fn solve(me: u32, system: Elimination, solution: u32) {
  if (ON_RING) { solve_ring(me, system, solution); } else { solve_line(me, solution); }
}
