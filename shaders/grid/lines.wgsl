// One factor of Douglas's ADI: solves (1 - τ A / 2) e' = e in place along every line of one axis, a line an
// invocation. Each row reads the one before from memory, so a line may be cut between dispatches and slabs.
import constants::DIMENSIONS;
import package::grid::lattice::{
  Cell, above, below, bounded, cell_numbered, load, owns, size_along, store, stride_along,
};
import package::grid::network::{link_pair, loss_of, warming};
import package::real::real;
import package::tridiagonal::row::Row;
import package::tridiagonal::thomas::{Pivot, eliminate, factor, substitute};

struct Job { first: u32, axis: u32, start: u32, end: u32, backward: u32, out: u32, weights: u32, slacks: u32, tau: real }
@group(0) @binding(0) var<uniform> job: Job;

fn eliminate_cell(cell: Cell) {
  let gain = 0.5 * warming(cell, job.tau);
  let g = link_pair(cell, job.axis);
  let row = Row(gain * g.x, gain * g.y, 1.0 + gain * loss_of(cell) / real(DIMENSIONS));
  // Beyond a line's end lies another line, which another invocation is writing.
  var previous = vec2<real>(0.0);
  if (g.x > 0.0) { previous = vec2(load(job.slacks, below(cell, job.axis)), load(job.out, below(cell, job.axis))); }
  let pivot = factor(row, Pivot(0.0, 0.0, previous.x));
  let offset = eliminate(load(job.out, cell) * pivot.inverse, row.before * pivot.inverse, previous.y);
  store(job.weights, cell, pivot.weight);
  store(job.slacks, cell, bounded(pivot.slack));
  store(job.out, cell, bounded(offset));
}

fn substitute_cell(cell: Cell) {
  if (load(job.weights, cell) == 0.0) { return; }
  let next = load(job.out, above(cell, job.axis));
  store(job.out, cell, bounded(substitute(load(job.out, cell), load(job.weights, cell), next)));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let inner = select(0u, 1u, job.axis == 0u);
  let outer = select(2u, 1u, job.axis == 2u);
  if (job.first + id.x >= size_along(inner)) { return; }
  let line = (job.first + id.x) * stride_along(inner) + id.y * stride_along(outer);
  for (var i = job.start; i < job.end; i++) {
    let number = line + stride_along(job.axis) * select(i, size_along(job.axis) - 1u - i, job.backward != 0u);
    if (!owns(number)) { continue; }
    let cell = cell_numbered(number, id.z);
    if (job.backward == 0u) { eliminate_cell(cell); } else { substitute_cell(cell); }
  }
}
