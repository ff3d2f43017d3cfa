// Sixth-order compact derivatives under an explicit Runge-Kutta method. The host gives its table, with a row of STAGES
// weights for each stage after the first, and then the row that ends the step. The last stage is at the step's end.
import constants::{FIELDS, STAGES};
import generated::velocity;
import package::line::record::{Place, load, run, store};
import package::real::real;
import package::transport::compact_derivative::differentiate;
import package::transport::equation::{checked_diffusivity, entry, forcing, hold_ends, values_at};

fn find_rates(me: u32, field: u32, stage: u32) {
  differentiate(me, entry(run.trial, field, 0u), run.slopes);
  for (var i = 0u; i < run.nodes; i++) {
    let d = checked_diffusivity(Place(me, field, 2u * i, stage), values_at(me, run.trial, i));
    store(me, run.fluxes + i, d * load(me, run.slopes + i));
  }
  differentiate(me, run.fluxes, run.fluxes);
  for (var i = 0u; i < run.nodes; i++) {
    let at = Place(me, field, 2u * i, stage);
    let u = values_at(me, run.trial, i);
    let rate = load(me, run.fluxes + i) - velocity(at, u) * load(me, run.slopes + i) + forcing(at, u);
    store(me, entry(run.rates + stage * FIELDS * run.nodes, field, i), rate);
  }
}

// The fields, moved on by the rates of the first `stages` stages.
fn combine(me: u32, stages: u32, dt: real, result: u32) {
  for (var i = 0u; i < FIELDS * run.nodes; i++) {
    var rate: real = 0.0;
    for (var k = 0u; k < stages; k++) {
      rate += load(me, run.table + (stages - 1u) * STAGES + k) * load(me, run.rates + k * FIELDS * run.nodes + i);
    }
    store(me, result + i, load(me, run.fields + i) + dt * rate);
  }
  hold_ends(me, result, min(stages, STAGES - 1u));
}

fn take_step(me: u32, dt: real) {
  for (var stage = 0u; stage < STAGES; stage++) {
    combine(me, stage, dt, run.trial);
    for (var field = 0u; field < FIELDS; field++) { find_rates(me, field, stage); }
  }
  combine(me, STAGES, dt, run.fields);
}
