// Conductances from conductivities.
import constants::DIRECTIONS;
import package::grid::conduction::set_link;
import package::grid::lattice::cell_in;

struct Job { first: u32, field: u32, moment: u32 }
@group(0) @binding(0) var<uniform> job: Job;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, id.z, id.y);
  for (var direction = 0u; direction < DIRECTIONS; direction++) { set_link(cell, direction, job.field, id.y, job.moment); }
}
