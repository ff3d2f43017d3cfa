// Seasonal CO₂ frost. While there is any, the surface stays at the frost point and the frost's mass balances its energy.
import constants::{COLUMNS, NODES, STATE_FROST, STATE_MOST_FROST};
import constants::{FROST_CURVE, INPUT_FROST_POINT, INPUT_LATENT_HEAT};
import package::column::ground::Uptake;
import package::column::radiation::{balance, emitted};
import package::column::records::{address, own, state};
import package::column::timeline::Moment;
import package::real::real;
@if(SEASONAL_PRESSURE) import package::column::atmosphere::pressure_ratio;

// kg/m², on each chain; and the most that the member's own has had.
var<private> frost: array<real, COLUMNS>;
var<private> most_frost: real;
// Whether the surface in hand has the frost's albedo and emissivity.
var<private> is_frosted: bool;

fn look_for_frost(surface: u32) {
  is_frosted = frost[surface / NODES] > 0.0;
}

fn frost_point(moment: Moment) -> real {
  @if(SEASONAL_PRESSURE) { return 1.0 / (1.0 / own[INPUT_FROST_POINT] - log(pressure_ratio(moment)) / FROST_CURVE); }
  @else { return own[INPUT_FROST_POINT]; }
}

// Like `balance`, over a step of `seconds`. Frost that vanishes within the step takes its latent heat with it.
fn balance_with_frost(
  surface: u32, moment: Moment, seconds: real, uptake: Uptake, absorbed: real, emissivity: real, base: real, guess: real,
) -> real {
  let T = frost_point(moment);
  let mass_per_flux = seconds / own[INPUT_LATENT_HEAT];
  let before = frost[surface / NODES];
  let surplus = (uptake.flow - uptake.admittance * (T - base)) + (absorbed - emitted(emissivity, T));
  let after = before - surplus * mass_per_flux;
  frost[surface / NODES] = max(after, 0.0);
  if (after > 0.0) { return T - base; }
  return balance(uptake, absorbed - before / mass_per_flux, emissivity, base, max(guess, T - base));
}

fn own_frost() -> real {
  return frost[COLUMNS - 1u];
}

fn load_frost(member: u32) {
  for (var i = 0u; i < COLUMNS; i++) { frost[i] = state[address(STATE_FROST + i, member)]; }
  most_frost = state[address(STATE_MOST_FROST, member)];
}

fn store_frost(member: u32) {
  for (var i = 0u; i < COLUMNS; i++) { state[address(STATE_FROST + i, member)] = frost[i]; }
  state[address(STATE_MOST_FROST, member)] = most_frost;
}
