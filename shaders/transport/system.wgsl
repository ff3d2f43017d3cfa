// A tridiagonal system with a row for each node. Rows are eliminated as they are added, from the first to the last.
// On a ring, every row is first solved in terms of the last unknown, which the last row then gives.
import constants::{AT_LAST_SHARES, AT_OFFSETS, AT_WEIGHTS, NODES};
import package::line::record::{load, store};
import package::real::real;
import package::transport::equation::ON_RING;
import package::tridiagonal::row::{Row, diagonal};
import package::tridiagonal::thomas::{FIRST_PIVOT, Pivot, eliminate, factor, substitute};

const LAST = NODES - 1u;

// The latest row, eliminated: x[i] = offset + last_share x[LAST] + pivot.weight x[i+1].
struct Elimination { pivot: Pivot, offset: real, last_share: real, row: Row, rhs: real }

fn empty_system() -> Elimination {
  return Elimination(FIRST_PIVOT, 0.0, 1.0, Row(0.0, 0.0, 1.0), 0.0);
}

fn add_row(me: u32, i: u32, row: Row, rhs: real, previous: Elimination) -> Elimination {
  let pivot = factor(row, previous.pivot);
  let before = row.before * pivot.inverse;
  let next = Elimination(pivot, eliminate(rhs * pivot.inverse, before, previous.offset), before * previous.last_share, row, rhs);
  store(me, AT_WEIGHTS + i, pivot.weight);
  store(me, AT_OFFSETS + i, next.offset);
  if (ON_RING) { store(me, AT_LAST_SHARES + i, next.last_share); }
  return next;
}

fn solve_line(me: u32, solution: u32) {
  var x: real = 0.0;
  for (var i: u32 = NODES; i > 0u; i--) {
    x = substitute(load(me, AT_OFFSETS + i - 1u), load(me, AT_WEIGHTS + i - 1u), x);
    store(me, solution + i - 1u, x);
  }
}

fn solve_ring(me: u32, system: Elimination, solution: u32) {
  // x[i] = known.x + known.y x[LAST]
  var known = vec2<real>(0.0, 1.0);
  for (var i = LAST; i > 0u; i--) {
    known = vec2(load(me, AT_OFFSETS + i - 1u), load(me, AT_LAST_SHARES + i - 1u)) + load(me, AT_WEIGHTS + i - 1u) * known;
    store(me, AT_OFFSETS + i - 1u, known.x);
    store(me, AT_LAST_SHARES + i - 1u, known.y);
  }
  let previous = vec2(load(me, AT_OFFSETS + LAST - 1u), load(me, AT_LAST_SHARES + LAST - 1u));
  let pull = system.row.before * previous + system.row.after * known;
  let last = (system.rhs + pull.x) / (diagonal(system.row) - pull.y);
  for (var i = 0u; i < LAST; i++) { store(me, solution + i, load(me, AT_OFFSETS + i) + load(me, AT_LAST_SHARES + i) * last); }
  store(me, solution + LAST, last);
}

// Writes the unknowns to the NODES values from `solution` on.
fn solve(me: u32, system: Elimination, solution: u32) {
  if (ON_RING) { solve_ring(me, system, solution); } else { solve_line(me, solution); }
}
