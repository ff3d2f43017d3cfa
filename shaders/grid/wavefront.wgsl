// One front of an alternating-direction explicit sweep: e = (D + τ Σ g e_j / C) / (1 + r / 2), summed over the
// neighbours already swept. An invocation takes a short run of cells along x. Runs with the same run + y + z do not
// depend on each other, and form a front.
import constants::{DIRECTIONS, RUN_CELLS};
import package::grid::lattice::{above, below, bounded, cell_numbered, load, number_of, owns, size_along, store};
import package::grid::network::{balance_of, link_pair, warming};
import package::real::real;

struct Job { first: u32, front: u32, backward: u32, field: u32, out: u32, tau: real }
@group(0) @binding(0) var<uniform> job: Job;

fn sweep_cell(number: u32, member: u32) {
  let cell = cell_numbered(number, member);
  let balance = balance_of(job.field, cell, load(job.field, cell));
  var swept: real = 0.0;
  // Where there is no link, the next cell in memory may be in this same front.
  for (var direction = 0u; direction < DIRECTIONS; direction++) {
    let g = link_pair(cell, direction);
    if (job.backward == 0u && g.x > 0.0) { swept += g.x * load(job.out, below(cell, direction)); }
    if (job.backward != 0u && g.y > 0.0) { swept += g.y * load(job.out, above(cell, direction)); }
  }
  let gain = warming(cell, job.tau);
  store(job.out, cell, bounded(gain * (balance.power + swept) / (1.0 + 0.5 * gain * balance.conductance)));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let y = job.first + id.x;
  let run = job.front - y - id.y;
  if (y >= size_along(1u) || y + id.y > job.front || run * RUN_CELLS >= size_along(0u)) { return; }
  for (var i = 0u; i < RUN_CELLS; i++) {
    let x = run * RUN_CELLS + select(i, RUN_CELLS - 1u - i, job.backward != 0u);
    let number = number_of(x, y, id.y);
    if (x < size_along(0u) && owns(number)) { sweep_cell(number, id.z); }
  }
}
