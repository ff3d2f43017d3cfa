// One system a workgroup, by the hybrid of Thomas and cyclic reduction. The system is cut into ROWS chunks of equal
// length. Thomas sweeps express a chunk's inner rows in its own last unknown and that of the chunk before; those
// last unknowns form a tridiagonal system, which the team reduces.
// Row k of chunk c lies at (system * chunk length + k) * ROWS + c, so that the team reads neighbouring addresses.
import constants::{ROWS, TEAM};
import package::real::real;
import package::tridiagonal::cyclic_reduction::{reduce_equations, reduced_solution, set_equation};
import package::tridiagonal::row::Row;
import package::tridiagonal::systems::{shape, afters, befores, excesses, values, row_at};
import package::tridiagonal::thomas::{Pivot, eliminate, factor, substitute};

// x = offset + left · (last unknown of the chunk before) + right · (a later unknown), with slack = 1 - left - right.
struct Inner { offset: real, left: real, right: real, slack: real }

fn inner_at(at: u32) -> Inner {
  return Inner(values[at], befores[at], afters[at], excesses[at]);
}

fn store_inner(at: u32, inner: Inner) {
  values[at] = inner.offset;
  befores[at] = inner.left;
  afters[at] = inner.right;
  excesses[at] = inner.slack;
}

// Leaves every inner row in terms of the two last unknowns.
fn sweep_chunk(start: u32, inner_rows: u32) {
  var inner = Inner(0.0, 1.0, 0.0, 0.0);
  for (var k = 0u; k < inner_rows; k++) {
    let at = start + k * ROWS;
    let row = row_at(at);
    let pivot = factor(row, Pivot(0.0, inner.right, inner.slack + inner.left));
    let before = row.before * pivot.inverse;
    inner = Inner(
      eliminate(values[at] * pivot.inverse, before, inner.offset),
      before * inner.left,
      pivot.weight,
      eliminate(row.excess * pivot.inverse, before, inner.slack),
    );
    store_inner(at, inner);
  }
  inner = Inner(0.0, 0.0, 1.0, 0.0);
  for (var k = inner_rows; k > 0u; k--) {
    let at = start + (k - 1u) * ROWS;
    let own = inner_at(at);
    inner = Inner(
      substitute(own.offset, own.right, inner.offset),
      substitute(own.left, own.right, inner.left),
      own.right * inner.right,
      substitute(own.slack, own.right, inner.slack),
    );
    store_inner(at, inner);
  }
}

// The equation of a chunk's last row, with the inner rows on both sides substituted.
fn join_chunk(chunk: u32, start: u32, inner_rows: u32) {
  let at = start + inner_rows * ROWS;
  var above = Inner(0.0, 1.0, 0.0, 0.0);
  var below = Inner(0.0, 0.0, 1.0, 0.0);
  if (inner_rows > 0u) {
    above = inner_at(at - ROWS);
    if (chunk + 1u < ROWS) { below = inner_at(start + 1u); }
  }
  let row = row_at(at);
  let joined = Row(
    row.before * above.left,
    row.after * below.right,
    row.excess + row.before * above.slack + row.after * below.slack,
  );
  set_equation(chunk, joined, values[at] + row.before * above.offset + row.after * below.offset);
}

@compute @workgroup_size(TEAM)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) rank: u32) {
  if (group.x >= shape.systems) { return; }
  let origin = group.x * shape.length;
  let inner_rows = shape.length / ROWS - 1u;
  for (var chunk = rank; chunk < ROWS; chunk += TEAM) { sweep_chunk(origin + chunk, inner_rows); }
  storageBarrier();
  for (var chunk = rank; chunk < ROWS; chunk += TEAM) { join_chunk(chunk, origin + chunk, inner_rows); }
  storageBarrier();
  reduce_equations(rank);
  for (var chunk = rank; chunk < ROWS; chunk += TEAM) {
    let left = reduced_solution(max(chunk, 1u) - 1u, 0.0);
    let right = reduced_solution(chunk, 0.0);
    for (var k = 0u; k < inner_rows; k++) {
      let at = origin + chunk + k * ROWS;
      values[at] += befores[at] * left + afters[at] * right;
    }
    values[origin + chunk + inner_rows * ROWS] = right;
  }
}
