// Fisher's term β T (1 - T), split from the conduction: T += g T (1 - T) / (1 + damped g T).
// With g = β τ that is explicit or semi-implicit, and with g = e^(β τ) - 1 it is exact.
import constants::{FIELD_GROWTH, FIELD_INVERSE_CAPACITY, FIELD_STATE};
import package::grid::inputs::temperature;
import package::grid::lattice::{bounded, cell_in, load, store};
import package::grid::network::tally;
import package::math::elementary::exponential_minus_one;
import package::real::real;

struct Job { first: u32, tau: real, damped: real, exact: u32 }
@group(0) @binding(0) var<uniform> job: Job;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, id.z, id.y);
  let T = temperature(FIELD_STATE, cell, id.y);
  var g = job.tau * load(FIELD_GROWTH, cell);
  if (job.exact != 0u) { g = exponential_minus_one(g); }
  let change = g * T * (1.0 - T) / (1.0 + job.damped * g * T);
  tally(cell, change / max(load(FIELD_INVERSE_CAPACITY, cell), 1e-30));
  store(FIELD_STATE, cell, bounded(load(FIELD_STATE, cell) + change));
}
