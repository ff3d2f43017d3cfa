// Sixth-order compact derivatives under an explicit Runge-Kutta method. The host gives its table, with a row of STAGES
// weights for each stage after the first, and then the row that ends the step. The last stage is at the step's end.
import constants::{AT_FIELDS, AT_FLUXES, AT_RATES, AT_SLOPES, AT_TABLE, AT_TRIAL, FIELDS, NODES, STAGES};
import generated::velocity;
import package::line::record::{Place, load, store};
import package::real::real;
import package::transport::compact_derivative::differentiate;
import package::transport::equation::{checked_diffusivity, entry, forcing, hold_ends, values_at};

const VALUES = FIELDS * NODES;

fn find_rates(me: u32, field: u32, stage: u32) {
  differentiate(me, entry(AT_TRIAL, field, 0u), AT_SLOPES);
  for (var i = 0u; i < NODES; i++) {
    let d = checked_diffusivity(Place(me, field, 2u * i, stage), values_at(me, AT_TRIAL, i));
    store(me, AT_FLUXES + i, d * load(me, AT_SLOPES + i));
  }
  differentiate(me, AT_FLUXES, AT_FLUXES);
  for (var i = 0u; i < NODES; i++) {
    let at = Place(me, field, 2u * i, stage);
    let u = values_at(me, AT_TRIAL, i);
    let rate = load(me, AT_FLUXES + i) - velocity(at, u) * load(me, AT_SLOPES + i) + forcing(at, u);
    store(me, entry(AT_RATES + stage * VALUES, field, i), rate);
  }
}

// The fields, moved on by the rates of the first `stages` stages.
fn combine(me: u32, stages: u32, dt: real, result: u32) {
  for (var i = 0u; i < VALUES; i++) {
    var rate: real = 0.0;
    for (var k = 0u; k < stages; k++) {
      rate += load(me, AT_TABLE + (stages - 1u) * STAGES + k) * load(me, AT_RATES + k * VALUES + i);
    }
    store(me, result + i, load(me, AT_FIELDS + i) + dt * rate);
  }
  hold_ends(me, result, min(stages, STAGES - 1u));
}

fn take_step(me: u32, dt: real) {
  for (var stage = 0u; stage < STAGES; stage++) {
    combine(me, stage, dt, AT_TRIAL);
    for (var field = 0u; field < FIELDS; field++) { find_rates(me, field, stage); }
  }
  combine(me, STAGES, dt, AT_FIELDS);
}
