// The net power into each cell, which a steady state brings to zero.
import constants::FIELD_STATE;
import package::grid::lattice::{bounded, cell_in, load, store};
import package::grid::network::balance_of;

struct Job { first: u32, out: u32 }
@group(0) @binding(0) var<uniform> job: Job;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, id.z, id.y);
  store(job.out, cell, bounded(balance_of(FIELD_STATE, cell, load(FIELD_STATE, cell)).power));
}
