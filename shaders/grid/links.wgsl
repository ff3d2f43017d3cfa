// Conductances from conductivities: two half cells in series. `near` and `far` are their lengths over the face's area.
import constants::{DIRECTIONS, FIELD_CONDUCTIVITY, FIELD_FAR, FIELD_LINKS, FIELD_NEAR};
import package::grid::lattice::{above, cell_in, load, store};

struct Job { first: u32 }
@group(0) @binding(0) var<uniform> job: Job;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, id.z, id.y);
  let own = max(load(FIELD_CONDUCTIVITY, cell), 1e-15);
  for (var direction = 0u; direction < DIRECTIONS; direction++) {
    let near = load(FIELD_NEAR + direction, cell);
    let other = max(load(FIELD_CONDUCTIVITY, above(cell, direction)), 1e-15);
    let resistance = near / own + load(FIELD_FAR + direction, cell) / other;
    store(FIELD_LINKS + direction, cell, select(0.0, 1.0 / max(resistance, 1e-30), near > 0.0));
  }
}
