// What the conjugate gradients need for a step of TR-BDF2. `part` 0 opens the step, 1 and 2 set up those stages, 3 the
// filter of the error, and 4 counts a solved stage's power from outside.
import constants::{FIELD_CYCLE, FIELD_DIAGONAL, FIELD_STATE};
import package::grid::lattice::{bounded, cell_in, load, store};
import package::grid::network::{balance_of, loss_of, supply};
import package::grid::tr_bdf2::{GUESS, START, W, inertia, misfit, unbalanced};
import package::real::real;

struct Job { first: u32, part: u32, heat: u32, rate: real, weight: real }
@group(0) @binding(0) var<uniform> job: Job;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, id.z, id.y);
  if (job.part == 0u) {
    let own = load(FIELD_STATE, cell);
    store(START, cell, bounded(balance_of(FIELD_STATE, cell, own).power));
    store(job.heat, cell, W * supply(cell, own));
  } else if (job.part < 3u) {
    store(FIELD_CYCLE, cell, bounded(unbalanced(cell, job.part, job.rate)));
    store(FIELD_DIAGONAL, cell, loss_of(cell) + inertia(cell, job.rate));
  } else if (job.part == 3u) {
    store(FIELD_CYCLE, cell, bounded(misfit(cell, job.rate)));
  } else {
    store(job.heat, cell, load(job.heat, cell) + job.weight * supply(cell, load(GUESS, cell)));
  }
}
