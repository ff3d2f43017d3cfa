// The θ scheme of Ramos et al., for any conduction law. With K at the old temperatures, the law at a face is
//
//   W[0] ψ + recalled = -(K̄ ΔT + θ (K dT)[right] - θ (K dT)[left]) / h,    dT = e - θ dt (ψ[right] - ψ[left]) / (C h)
//
// where e is the change that the old fluxes alone would make. That is one tridiagonal system in θ ψ.
// Stage 0 is the time that the step stands for, and stage 1 is its end.
import generated::inverse_capacity;
import package::heat_wave::memory::{Law, load_law, recall};
import package::heat_wave::slab::{
  cell_within, centre_of, conductivity_at, end_flux, end_loss, held_rise, inward, is_held, net_gain,
  report_conductivity, rise_at,
};
import package::line::flush::flushed;
import package::line::record::{load, run, store};
import package::real::real;
import package::tridiagonal::row::Row;
import package::tridiagonal::thomas::{FIRST_PIVOT, Pivot, eliminate, factor, substitute};

// `excess` is W[0] / θ and `ratio` is dt / h. `warming` is dt / (C h) and θ times that, in the first cell.
struct Step { law: Law, excess: real, ratio: real, warming: vec2<real> }

// A cell as one of its faces sees it: its rise, K / h, and θ dt K / (C h²) with and without its net flux as a factor.
struct Side { rise: real, conductance: real, drift: real, response: real }
struct Equation { row: Row, rhs: real }
struct Sweep { pivot: Pivot, offset: real }

fn warming_in(me: u32, cell: u32, ratio: real, law: Law) -> vec2<real> {
  return ratio * inverse_capacity(centre_of(me, cell), 0.0) * vec2(1.0, law.implicitness);
}

fn warming_of(me: u32, cell: u32, pace: Step) -> vec2<real> {
  @if(LAYERED) return warming_in(me, cell, pace.ratio, pace.law);
  @else return pace.warming;
}

fn report_conductivities(me: u32) {
  for (var i = 0u; i < 2u * run.cells; i++) { report_conductivity(me, (i + 1u) / 2u, rise_at(me, i / 2u)); }
}

// Only in a layered slab does a cell look different from its two faces.
fn side_of(me: u32, cell: u32, face: u32, pace: Step) -> Side {
  let conductance = conductivity_at(me, face, rise_at(me, cell)) * run.per_spacing;
  let response = conductance * warming_of(me, cell, pace).y;
  let gain = net_gain(me, cell, load(me, run.fluxes + cell), load(me, run.fluxes + cell + 1u));
  return Side(rise_at(me, cell), conductance, response * gain, response);
}

fn law_between(me: u32, face: u32, left: Side, right: Side, pace: Step) -> Equation {
  let pull = 0.5 * (left.conductance + right.conductance) * (left.rise - right.rise) + (left.drift - right.drift);
  let recalled = recall(me, face, load(me, run.fluxes + face), pace.law);
  return Equation(Row(left.response, right.response, pace.excess), pull - recalled);
}

// A held end is a cell that does not respond, half a cell away.
fn held_equation(me: u32, face: u32, cell: Side, pace: Step) -> Equation {
  let rise = held_rise(me, face, 0u);
  let outside = Side(rise, 2.0 * conductivity_at(me, face, rise) * run.per_spacing, 0.0, 0.0);
  let inside = Side(cell.rise, 2.0 * cell.conductance, 2.0 * cell.drift, 2.0 * cell.response);
  report_conductivity(me, face, rise);
  if (face == 0u) { return law_between(me, face, outside, inside, pace); }
  return law_between(me, face, inside, outside, pace);
}

// Through an end that is not held, the flux changes only in so far as it falls with the end's temperature.
fn end_equation(me: u32, face: u32, pace: Step) -> Equation {
  let cell = side_of(me, cell_within(face, 0u), face, pace);
  if (is_held(face)) { return held_equation(me, face, cell, pace); }
  let biot = end_loss(me, face) / cell.conductance;
  // The end follows its cell by up to 1.5 times, which matters for stability once the loss outweighs conduction.
  let dominance = biot * pace.law.newest;
  let loss = biot * (1.0 + min(dominance * dominance, 1.0));
  let coupling = loss * cell.response;
  let row = Row(select(coupling, 0.0, face == 0u), select(0.0, coupling, face == 0u), 1.0);
  return Equation(row, -inward(face) * loss * cell.drift);
}

fn eliminate_face(me: u32, face: u32, equation: Equation, previous: Sweep) -> Sweep {
  let pivot = factor(equation.row, previous.pivot);
  let offset = flushed(eliminate(equation.rhs, equation.row.before, previous.offset) * pivot.inverse);
  store(me, run.weights + face, pivot.weight);
  store(me, run.offsets + face, offset);
  return Sweep(pivot, offset);
}

fn sweep_forward(me: u32, pace: Step) {
  var sweep = eliminate_face(me, 0u, end_equation(me, 0u, pace), Sweep(FIRST_PIVOT, 0.0));
  var left = side_of(me, 0u, 0u, pace);
  var least = min(left.conductance, side_of(me, run.cells - 1u, run.cells, pace).conductance);
  for (var face = 1u; face < run.cells; face++) {
    @if(LAYERED) {
      left = side_of(me, face - 1u, face, pace);
      least = min(least, left.conductance);
    }
    let right = side_of(me, face, face, pace);
    least = min(least, right.conductance);
    sweep = eliminate_face(me, face, law_between(me, face, left, right, pace), sweep);
    left = right;
  }
  if (least <= 0.0) { report_conductivities(me); }
  sweep = eliminate_face(me, run.cells, end_equation(me, run.cells, pace), sweep);
}

// Moves a face's flux on, given θ ψ, and returns the flux that the step carries through it.
// Under Fourier's law the flux at a step's end is only reported, and moving it on by ψ would ring for ever. It is
// extrapolated from what this step and the last have carried.
fn advance_flux(me: u32, face: u32, change: real, onward: real) -> real {
  let flux = load(me, run.fluxes + face);
  @if(FOURIER) {
    store(me, run.fluxes + face, flux + change + onward * (flux + change - load(me, run.carried + face)));
    store(me, run.carried + face, flux + change);
  }
  @else store(me, run.fluxes + face, flux + onward * change);
  return flux + change;
}

// The factor that takes a flux to the end of the step. The record keeps the time from the last carried flux to now.
fn onward_factor(me: u32, theta: real, dt: real) -> real {
  @if(FOURIER) {
    let since = load(me, run.since_carried) + theta * dt;
    store(me, run.since_carried, (1.0 - theta) * dt);
    return (1.0 - theta) * dt / since;
  }
  @else return 1.0 / theta;
}

fn sweep_back(me: u32, pace: Step, onward: real) {
  var change = load(me, run.offsets + run.cells);
  var right = advance_flux(me, run.cells, change, onward);
  for (var face = run.cells; face > 0u; face--) {
    let cell = face - 1u;
    change = flushed(substitute(load(me, run.offsets + cell), load(me, run.weights + cell), change));
    let left = advance_flux(me, cell, change, onward);
    store(me, run.fields + cell, rise_at(me, cell) + net_gain(me, cell, left, right) * warming_of(me, cell, pace).x);
    right = left;
  }
}

fn give_end_fluxes(me: u32, stage: u32) {
  for (var face = 0u; face <= run.cells; face += run.cells) {
    if (!is_held(face)) { store(me, run.fluxes + face, end_flux(me, face, stage)); }
  }
}

fn take_step(me: u32, dt: real) {
  let law = load_law(me, dt);
  let ratio = dt * run.per_spacing;
  let pace = Step(law, law.newest / law.implicitness, ratio, warming_in(me, 0u, ratio, law));
  give_end_fluxes(me, 0u);
  sweep_forward(me, pace);
  sweep_back(me, pace, onward_factor(me, law.implicitness, dt));
  give_end_fluxes(me, 1u);
}
