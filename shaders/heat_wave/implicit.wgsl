// The θ scheme of Ramos et al., for any conduction law. With K at the old temperatures, the law at a face is
//
//   W[0] ψ + recalled = -(K̄ ΔT + θ (K dT)[right] - θ (K dT)[left]) / h,    dT = e - θ dt (ψ[right] - ψ[left]) / (C h)
//
// where e is the change that the old fluxes alone would make. That is one tridiagonal system in the changes ψ of flux.
// Stage 0 is the time that the step stands for, and stage 1 is its end.
import generated::{heating, inverse_capacity};
import package::heat_wave::memory::{Law, load_law, recall};
import package::heat_wave::slab::{
  centre_of, conductivity_at, end_flux, end_loss, held_rise, inward, is_held, rise_at,
};
import package::line::record::{load, run, store};
import package::real::real;
import package::tridiagonal::row::Row;
import package::tridiagonal::thomas::{FIRST_PIVOT, Pivot, eliminate, factor, substitute};

// Over a share θ of the step: the cell's change e, and its change for each unit of ψ that enters.
struct Cell { rise: real, drift: real, response: real }
struct Equation { row: Row, rhs: real }
struct Sweep { pivot: Pivot, offset: real }

// The change in a cell's temperature, for the fluxes on its faces.
fn warming(me: u32, cell: u32, left: real, right: real, dt: real) -> real {
  let at = centre_of(me, cell);
  var gain = left - right;
  @if(HEATED) gain += run.spacing * heating(at, 0.0);
  return gain * (dt / run.spacing) * inverse_capacity(at, 0.0);
}

fn cell_at(me: u32, cell: u32, law: Law, dt: real) -> Cell {
  let theta = law.implicitness;
  let drift = theta * warming(me, cell, load(me, run.fluxes + cell), load(me, run.fluxes + cell + 1u), dt);
  return Cell(rise_at(me, cell), drift, theta * theta * (dt / run.spacing) * inverse_capacity(centre_of(me, cell), 0.0));
}

fn law_between(me: u32, face: u32, left: Cell, right: Cell, per_distance: real, law: Law) -> Equation {
  let k_left = conductivity_at(me, face, left.rise) * per_distance;
  let k_right = conductivity_at(me, face, right.rise) * per_distance;
  let pull = 0.5 * (k_left + k_right) * (left.rise - right.rise) + k_left * left.drift - k_right * right.drift;
  let row = Row(k_left * left.response, k_right * right.response, law.newest);
  return Equation(row, pull - recall(me, face, load(me, run.fluxes + face), law));
}

// A held end is a cell that does not respond, half a cell away. Through any other, the flux changes only in so far as
// it falls with the end's temperature.
fn end_equation(me: u32, face: u32, inside: Cell, law: Law) -> Equation {
  if (is_held(face)) {
    let outside = Cell(held_rise(me, face, 0u), 0.0, 0.0);
    if (face == 0u) { return law_between(me, face, outside, inside, 2.0 / run.spacing, law); }
    return law_between(me, face, inside, outside, 2.0 / run.spacing, law);
  }
  let loss = end_loss(me, face);
  // The end follows its cell by up to 1.5 times, which matters for stability once the cell's Biot number nears 1.
  let biot = loss * run.spacing * law.newest / conductivity_at(me, face, inside.rise);
  let implicit_loss = loss * (1.0 + min(biot * biot, 1.0));
  let coupling = implicit_loss * inside.response;
  let row = Row(select(coupling, 0.0, face == 0u), select(0.0, coupling, face == 0u), law.implicitness);
  return Equation(row, -inward(face) * implicit_loss * inside.drift);
}

fn eliminate_face(me: u32, face: u32, equation: Equation, previous: Sweep) -> Sweep {
  let pivot = factor(equation.row, previous.pivot);
  let offset = eliminate(equation.rhs * pivot.inverse, equation.row.before * pivot.inverse, previous.offset);
  store(me, run.weights + face, pivot.weight);
  store(me, run.offsets + face, offset);
  return Sweep(pivot, offset);
}

fn sweep_forward(me: u32, law: Law, dt: real) {
  var left = cell_at(me, 0u, law, dt);
  var sweep = eliminate_face(me, 0u, end_equation(me, 0u, left, law), Sweep(FIRST_PIVOT, 0.0));
  for (var face = 1u; face < run.cells; face++) {
    let right = cell_at(me, face, law, dt);
    sweep = eliminate_face(me, face, law_between(me, face, left, right, 1.0 / run.spacing, law), sweep);
    left = right;
  }
  sweep = eliminate_face(me, run.cells, end_equation(me, run.cells, left, law), sweep);
}

// Moves a face's flux on by ψ, and returns the flux that the step carries through it.
fn advance_flux(me: u32, face: u32, change: real, law: Law) -> real {
  let flux = load(me, run.fluxes + face);
  store(me, run.fluxes + face, flux + change);
  return flux + law.implicitness * change;
}

fn sweep_back(me: u32, law: Law, dt: real) {
  var change = load(me, run.offsets + run.cells);
  var right = advance_flux(me, run.cells, change, law);
  for (var face = run.cells; face > 0u; face--) {
    let cell = face - 1u;
    change = substitute(load(me, run.offsets + cell), load(me, run.weights + cell), change);
    let left = advance_flux(me, cell, change, law);
    store(me, run.fields + cell, rise_at(me, cell) + warming(me, cell, left, right, dt));
    right = left;
  }
}

fn give_end_fluxes(me: u32, stage: u32) {
  for (var face = 0u; face <= run.cells; face += run.cells) {
    if (!is_held(face)) { store(me, run.fluxes + face, end_flux(me, face, stage)); }
  }
}

fn take_step(me: u32, dt: real) {
  let law = load_law(me);
  give_end_fluxes(me, 0u);
  sweep_forward(me, law, dt);
  sweep_back(me, law, dt);
  give_end_fluxes(me, 1u);
}
