// The means that ground ice responds to: of each node's temperature and saturated vapour density, and of the vapour
// density at the surface. They are sampled every few rows, out of step with the day, so they cost little.
import constants::{NODES, USUAL_TEMPERATURE, INPUT_CLIMATE_STRIDE, INPUT_VAPOUR_PRESSURE};
import constants::{STATE_CLIMATE, CLIMATE_WAIT, CLIMATE_WEIGHT, CLIMATE_AIR, CLIMATE_MEAN, CLIMATE_SATURATION, CLIMATE_LAST};
import package::column::ground::{ALL_NODES, OWN_SURFACE, temperature};
import package::column::records::{address, own, state};
import package::planet::water::{saturation_pressure, vapour_density};
import package::real::real;

fn add_to_climate(member: u32, field: u32, value: real) {
  state[address(STATE_CLIMATE + field, member)] += value;
}

fn open_climate(member: u32) {
  for (var field = 0u; field < CLIMATE_LAST; field++) { state[address(STATE_CLIMATE + field, member)] = 0.0; }
}

fn tally_climate(member: u32, length: real) {
  add_to_climate(member, CLIMATE_WAIT, -1.0);
  if (state[address(STATE_CLIMATE + CLIMATE_WAIT, member)] >= 0.0) { return; }
  add_to_climate(member, CLIMATE_WAIT, own[INPUT_CLIMATE_STRIDE]);
  add_to_climate(member, CLIMATE_WEIGHT, length);
  let surface = temperature(OWN_SURFACE);
  let pressure = min(own[INPUT_VAPOUR_PRESSURE], saturation_pressure(surface));
  add_to_climate(member, CLIMATE_AIR, length * vapour_density(pressure, surface));
  for (var i = 0u; i < NODES; i++) {
    let T = temperature(OWN_SURFACE + i);
    add_to_climate(member, CLIMATE_MEAN + i, length * (T - USUAL_TEMPERATURE));
    add_to_climate(member, CLIMATE_SATURATION + i, length * vapour_density(saturation_pressure(T), T));
  }
}

// The next spin-up of the same place starts from these.
fn store_climate(member: u32) {
  for (var i = 0u; i < ALL_NODES; i++) { state[address(STATE_CLIMATE + CLIMATE_LAST + i, member)] = temperature(i); }
}
