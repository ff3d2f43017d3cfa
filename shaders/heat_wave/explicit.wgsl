// The explicit steppers of Želi and Zorica. The temperature moves on by its rate F = (heating - q_x) / C, and the law
// then gives the flux that goes with it. Stage 0 is the step's start and stage 1 its end.
import generated::inverse_capacity;
import package::heat_wave::memory::{Law, load_law, recall};
import package::heat_wave::slab::{centre_of, conductivity_at, end_flux, held_rise, is_held, net_gain, report_conductivity, rise_at};
import package::line::flush::flushed;
import package::line::record::{load, run, store};
import package::real::real;

// The Robert-Asselin-Williams filter's customary constants.
const FILTER_STRENGTH = 0.1;
const FILTER_SHARE = 0.53;

// A cell's two earlier values are F[n-1] and F[n-2], which are zero before the start.
@if(ADAMS_BASHFORTH)
fn change_by(me: u32, earlier: u32, step_change: real) -> real {
  let second = load(me, earlier);
  let third = load(me, earlier + 1u);
  store(me, earlier, step_change);
  store(me, earlier + 1u, second);
  return (23.0 * step_change - 16.0 * second + 5.0 * third) * (1.0 / 12.0);
}

// A cell's earlier value is T[n] - T[n-1].
@if(LEAPFROG)
fn change_by(me: u32, earlier: u32, step_change: real) -> real {
  let previous = load(me, earlier);
  let change = 2.0 * step_change - previous;
  @if(FILTERED) let nudge = FILTER_STRENGTH * (change - previous);
  @else let nudge: real = 0.0;
  store(me, earlier, change - nudge);
  return change - (1.0 - FILTER_SHARE) * nudge;
}

@if(!ADAMS_BASHFORTH && !LEAPFROG)
fn change_by(me: u32, earlier: u32, step_change: real) -> real {
  return step_change;
}

fn advance_temperatures(me: u32, dt: real) {
  for (var cell = 0u; cell < run.cells; cell++) {
    let gain = net_gain(me, cell, load(me, run.fluxes + cell), load(me, run.fluxes + cell + 1u));
    let rate = gain * run.per_spacing * inverse_capacity(centre_of(me, cell), 0.0);
    let change = flushed(change_by(me, run.earlier + 2u * cell, dt * rate));
    store(me, run.fields + cell, rise_at(me, cell) + change);
  }
}

fn advance_flux(me: u32, face: u32, left: real, right: real, per_distance: real, law: Law) {
  report_conductivity(me, face, left);
  report_conductivity(me, face, right);
  let pull = 0.5 * (conductivity_at(me, face, left) + conductivity_at(me, face, right)) * (left - right) * per_distance;
  let flux = load(me, run.fluxes + face);
  store(me, run.fluxes + face, flux + (pull - recall(me, face, flux, law)) / law.newest);
}

fn take_step(me: u32, dt: real) {
  let law = load_law(me, dt);
  advance_temperatures(me, dt);
  for (var face = 1u; face < run.cells; face++) {
    advance_flux(me, face, rise_at(me, face - 1u), rise_at(me, face), run.per_spacing, law);
  }
  for (var face = 0u; face <= run.cells; face += run.cells) {
    if (!is_held(face)) { store(me, run.fluxes + face, end_flux(me, face, 1u)); }
    else if (face == 0u) { advance_flux(me, face, held_rise(me, face, 1u), rise_at(me, 0u), 2.0 * run.per_spacing, law); }
    else { advance_flux(me, face, rise_at(me, run.cells - 1u), held_rise(me, face, 1u), 2.0 * run.per_spacing, law); }
  }
}
