// The change over τ that a formula proposes for each cell, from D = τ du/dt, r = τ Σ g / C and the neighbours' earlier
// changes W = τ Σ g e_j / C. Every scheme without colours is a short list of these.
//   θ:              (a D + b W) / (1 + s r)
//   EXPONENTIAL:    a φ1(s r) D + b φ2(s r) W
//   DUFORT_FRANKEL: (2 D + (r - 1) e) / (1 + r), with e the cell's own last change
import package::grid::lattice::{bounded, cell_in, load, store};
import package::grid::network::{balance_of, links_of, warming};
import package::grid::phi::phi;
import package::real::real;

struct Job { first: u32, colour: u32, field: u32, earlier: u32, out: u32, tau: real, a: real, b: real, s: real }
@group(0) @binding(0) var<uniform> job: Job;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, job.colour + id.z, id.y);
  let balance = balance_of(job.field, cell, load(job.field, cell));
  let gain = warming(cell, job.tau);
  let D = gain * balance.power;
  let r = gain * balance.conductance;
  var W: real = 0.0;
  if (job.b != 0.0) {
    let links = links_of(job.earlier, cell, 0.0);
    W = gain * (links.before + links.after);
  }
  var change = (job.a * D + job.b * W) / (1.0 + job.s * r);
  @if(EXPONENTIAL) { change = dot(phi(job.s * r), vec2(job.a * D, job.b * W)); }
  @if(DUFORT_FRANKEL) { change = (2.0 * D + (r - 1.0) * load(job.earlier, cell)) / (1.0 + r); }
  store(job.out, cell, bounded(change));
}
