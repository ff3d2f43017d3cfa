// Parallel cyclic reduction (Hockney and Jesshope) of ROWS rows, any number, by one workgroup of TEAM invocations.
// It takes 16 ROWS bytes of workgroup memory. With a team of one it also runs on the CPU.
//
// The first row's `before` may couple it to an outside unknown x[-1]; the solution is then given in terms of it.
// The last row's `after` must be 0.
import constants::{ROWS, TEAM};
import package::real::real;
import package::tridiagonal::row::{Row, diagonal};
import package::tridiagonal::thomas::Pivot;

struct Equation { row: Row, rhs: real }

const ROWS_EACH = (ROWS + TEAM - 1) / TEAM;

var<workgroup> equations: array<Equation, ROWS>;
var<private> reduced: array<Equation, ROWS_EACH>;

fn set_equation(i: u32, row: Row, rhs: real) {
  equations[i] = Equation(row, rhs);
}

// Row i with its two neighbours at `stride` eliminated.
fn reduce_row(i: u32, stride: u32) -> Equation {
  var own = equations[i];
  if (i >= stride) {
    let neighbour = equations[i - stride];
    let share = own.row.before / diagonal(neighbour.row);
    own.row.before = share * neighbour.row.before;
    own.row.excess += share * neighbour.row.excess;
    own.rhs += share * neighbour.rhs;
  }
  if (i + stride < ROWS) {
    let neighbour = equations[i + stride];
    let share = own.row.after / diagonal(neighbour.row);
    own.row.after = share * neighbour.row.after;
    own.row.excess += share * neighbour.row.excess;
    own.rhs += share * neighbour.rhs;
  }
  return own;
}

// The whole team calls this, in uniform control flow, once every equation is set.
fn reduce_equations(rank: u32) {
  for (var stride = 1u; stride < ROWS; stride *= 2u) {
    workgroupBarrier();
    for (var i = rank; i < ROWS; i += TEAM) { reduced[i / TEAM] = reduce_row(i, stride); }
    workgroupBarrier();
    for (var i = rank; i < ROWS; i += TEAM) { equations[i] = reduced[i / TEAM]; }
  }
  workgroupBarrier();
}

// How x[i] follows x[-1].
fn reduced_pivot(i: u32) -> Pivot {
  let row = equations[i].row;
  let inverse = 1.0 / diagonal(row);
  return Pivot(inverse, row.before * inverse, row.excess * inverse);
}

// x[i], given x[-1].
fn reduced_solution(i: u32, outside: real) -> real {
  let own = equations[i];
  return (own.rhs + own.row.before * outside) / diagonal(own.row);
}
