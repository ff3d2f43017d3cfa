// One stage of any hopscotch scheme: the cells of one colour advance by τ, in place.
//   θ stage:  u += D / (1 + (1 - θ) r)        constant-neighbour stage:  u += φ1(r) D
import package::grid::lattice::{bounded, cell_in, load, store};
import package::grid::network::{balance_of, supply, tally, warming};
import package::grid::phi::phi;
import package::real::real;

// `implicit` is 1 - θ, and `counted` the time that the stage adds to the energy balance.
struct Job { first: u32, colour: u32, field: u32, tau: real, implicit: real, counted: real }
@group(0) @binding(0) var<uniform> job: Job;

@if(EXPONENTIAL) fn damped(change: real, r: real) -> real { return change * phi(r).x; }
@else fn damped(change: real, r: real) -> real { return change / (1.0 + job.implicit * r); }

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, job.colour, id.y);
  let own = load(job.field, cell);
  let balance = balance_of(job.field, cell, own);
  let gain = warming(cell, job.tau);
  let change = damped(gain * balance.power, gain * balance.conductance);
  @if(EXCHANGE) { tally(cell, job.counted * supply(cell, own + job.implicit * change)); }
  store(job.field, cell, bounded(own + change));
}
