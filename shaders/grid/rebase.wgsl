// Moves whole quanta from the stepped fields to the base. Both sums are exact, whatever the compiler reorders.
import constants::{FIELD_BASE, FIELD_STATE};
import package::grid::inputs::quantum;
import package::grid::lattice::{cell_in, load, store};

// `twin` is a second field of temperatures, or the state again.
struct Job { first: u32, twin: u32 }
@group(0) @binding(0) var<uniform> job: Job;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, id.z, id.y);
  let own = load(FIELD_STATE, cell);
  let twin = load(job.twin, cell);
  let moved = round(own / quantum(id.y)) * quantum(id.y);
  store(FIELD_BASE, cell, load(FIELD_BASE, cell) + moved);
  store(FIELD_STATE, cell, own - moved);
  store(job.twin, cell, twin - moved);
}
