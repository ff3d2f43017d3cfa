// Adds a change to a field, and counts the heat that came from outside meanwhile.
import package::grid::lattice::{bounded, cell_in, load, store};
import package::grid::network::{supply, tally};
import package::real::real;

struct Job { first: u32, field: u32, change: u32, counted: real }
@group(0) @binding(0) var<uniform> job: Job;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, id.z, id.y);
  let own = load(job.field, cell);
  let change = load(job.change, cell);
  @if(EXCHANGE) { tally(cell, job.counted * supply(cell, own + 0.5 * change)); }
  store(job.field, cell, bounded(own + change));
}
