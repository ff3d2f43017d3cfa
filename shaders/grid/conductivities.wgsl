// Evaluates conductivities that vary with time or temperature.
import package::grid::conduction::note_conductivity;
import package::grid::lattice::cell_in;
import package::grid::volume::site_of;

struct Job { first: u32, field: u32, moment: u32 }
@group(0) @binding(0) var<uniform> job: Job;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, id.z, id.y);
  note_conductivity(cell, site_of(job.field, cell, id.y, job.moment));
}
