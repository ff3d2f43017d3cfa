// One stage of any hopscotch scheme: the cells of one colour advance by τ, in place.
//   θ stage:  u += D / (1 + (1 - θ) r)        constant-neighbour stage:  u += φ1(r) D
// Where r never changes, a PREPARING pass stores each cell's change for a unit of power, and PREPARED stages read it.
import constants::FIELD_RESPONSE;
import package::grid::lattice::{bounded, cell_in, load, store};
import package::grid::network::{balance_of, supply, tally, warming};
import package::grid::phi::phi;
import package::real::real;

// `implicit` is 1 - θ, and `counted` the time that the stage adds to the energy balance.
struct Job { first: u32, colour: u32, field: u32, tau: real, implicit: real, counted: real }
@group(0) @binding(0) var<uniform> job: Job;

@if(EXPONENTIAL) fn damped(gain: real, r: real) -> real { return gain * phi(r).x; }
@else fn damped(gain: real, r: real) -> real { return gain / (1.0 + job.implicit * r); }

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, job.colour + id.z, id.y);
  let own = load(job.field, cell);
  let balance = balance_of(job.field, cell, own);
  let gain = warming(cell, job.tau);
  @if(PREPARED) let response = load(FIELD_RESPONSE, cell);
  @else let response = damped(gain, gain * balance.conductance);
  @if(PREPARING) {
    store(FIELD_RESPONSE, cell, response);
  } @else {
    let change = response * balance.power;
    @if(EXCHANGE) { tally(cell, job.counted * supply(cell, own + job.implicit * change)); }
    // Conduction alone cannot run away.
    @if(PREPARED && !EXCHANGE && !ADVECTION) { store(job.field, cell, own + change); }
    @else { store(job.field, cell, bounded(own + change)); }
  }
}
