// Evaluates conductivities that vary with time or temperature.
import constants::{FIELD_CONDUCTIVITY, FIELD_MATERIAL};
import generated::conductivity;
import package::grid::lattice::{cell_in, load, store};
import package::grid::volume::site_of;

struct Job { first: u32, field: u32, moment: u32 }
@group(0) @binding(0) var<uniform> job: Job;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, id.z, id.y);
  let k = conductivity(load(FIELD_MATERIAL, cell), site_of(job.field, cell, id.y, job.moment));
  // A value that is no conductivity is kept as -1 from then on, for the host to find.
  let sound = k >= 0.0 && k < 1e15 && load(FIELD_CONDUCTIVITY, cell) >= 0.0;
  store(FIELD_CONDUCTIVITY, cell, select(-1.0, k, sound));
}
