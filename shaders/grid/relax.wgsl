// The operator (A x)_i = Σ g (x_i - x_j) + diagonal x_i. It writes weight · rhs - A x, or with SMOOTHING makes a
// Gauss-Seidel pass over one colour.
import constants::FIELD_DIAGONAL;
import package::grid::lattice::{bounded, cell_in, load, store};
import package::grid::network::links_of;
import package::real::real;

// `kept` is 0 for a pass that takes the field to be zero so far.
struct Job { first: u32, colour: u32, x: u32, rhs: u32, out: u32, weight: real, kept: real }
@group(0) @binding(0) var<uniform> job: Job;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, job.colour + id.z, id.y);
  let own = load(job.x, cell);
  let links = links_of(job.x, cell, own);
  let rhs = job.weight * load(job.rhs, cell);
  var result = rhs + links.flow - load(FIELD_DIAGONAL, cell) * own;
  @if(SMOOTHING) {
    let diagonal = links.conductance + load(FIELD_DIAGONAL, cell);
    result = select(0.0, (rhs + job.kept * (links.before + links.after)) / max(diagonal, 1e-30), diagonal > 0.0);
  }
  store(job.out, cell, bounded(result));
}
