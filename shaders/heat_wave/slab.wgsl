// A slab of equal cells, with a temperature at each centre and a heat flux, towards xMax, on each face.
// The record holds temperatures less a base, so that f32 keeps small rises.
import constants::HELD_ENDS;
import generated::{conductivity, heating, x_max, x_max_slope, x_min, x_min_slope};
import package::line::record::{NEGATIVE, Place, load, report, run};
import package::real::real;

fn rise_at(me: u32, cell: u32) -> real {
  return load(me, run.fields + cell);
}

fn temperature_of(me: u32, rise: real) -> real {
  return load(me, run.base) + rise;
}

fn centre_of(me: u32, cell: u32) -> Place {
  return Place(me, 0u, 2u * cell + 1u, 0u);
}

// On a face, for the temperature on one side of it.
fn conductivity_at(me: u32, face: u32, rise: real) -> real {
  return conductivity(Place(me, 0u, 2u * face, 0u), temperature_of(me, rise));
}

// Where the conductivity is zero or less, the problem is ill-posed.
fn report_conductivity(me: u32, face: u32, rise: real) {
  if (conductivity_at(me, face, rise) <= 0.0) { report(Place(me, 0u, 2u * face, 0u), NEGATIVE); }
}

// The heat that a cell gains for each unit of time and area, given the fluxes on its faces.
fn net_gain(me: u32, cell: u32, left: real, right: real) -> real {
  @if(HEATED) return left - right + run.spacing * heating(centre_of(me, cell), 0.0);
  @else return left - right;
}

// Whether an end, named by its face, has a given temperature.
fn is_held(face: u32) -> bool {
  return (HELD_ENDS & (1u << min(face, 1u))) != 0u;
}

// 1 at xMin and -1 at xMax.
fn inward(face: u32) -> real {
  return select(-1.0, 1.0, face == 0u);
}

// The cell that lies `depth` cells in from an end.
fn cell_within(face: u32, depth: u32) -> u32 {
  return select(run.cells - 1u - depth, depth, face == 0u);
}

// What is given at an end: the temperature, or the flux that enters when the end has risen by `rise`.
fn given_at_end(me: u32, face: u32, stage: u32, rise: real) -> real {
  let at = Place(me, 0u, 2u * face, stage);
  if (face == 0u) { return x_min(at, temperature_of(me, rise)); }
  return x_max(at, temperature_of(me, rise));
}

fn held_rise(me: u32, face: u32, stage: u32) -> real {
  return given_at_end(me, face, stage, 0.0) - load(me, run.base);
}

fn extrapolated_rise(me: u32, face: u32) -> real {
  return 1.5 * rise_at(me, cell_within(face, 0u)) - 0.5 * rise_at(me, cell_within(face, 1u));
}

// How much less enters through an end that is not held, for each kelvin that it warms.
fn end_loss(me: u32, face: u32) -> real {
  let at = Place(me, 0u, 2u * face, 0u);
  let temperature = temperature_of(me, extrapolated_rise(me, face));
  let slope = select(x_max_slope(at, temperature), x_min_slope(at, temperature), face == 0u);
  return select(0.0, -slope, slope < 0.0);
}

// The flux through an end that is not held.
fn end_flux(me: u32, face: u32, stage: u32) -> real {
  return inward(face) * given_at_end(me, face, stage, extrapolated_rise(me, face));
}
