// u_t + v u_x = (D u_x)_x + f for one or two fields, on evenly spaced nodes with one on each end.
// On a ring the last node is left out, since it is the first. An array holds a value for each node of each field.
import constants::{FIELDS, HELD_ENDS, RING};
import generated::{diffusivity, reaction, source, x_max, x_min};
import package::line::flush::flushed;
import package::line::record::{NEGATIVE, Place, load, report, run, store};
import package::real::real;

// The values of both fields at one place.
alias Values = vec2<real>;

const ON_RING = RING == 1;

fn entry(array_start: u32, field: u32, i: u32) -> u32 {
  return array_start + field * run.nodes + i;
}

fn values_at(me: u32, array_start: u32, i: u32) -> Values {
  return Values(load(me, entry(array_start, 0u, i)), load(me, entry(array_start, FIELDS - 1u, i)));
}

fn own_value(u: Values, field: u32) -> real {
  return select(u.x, u.y, field == 1u);
}

fn with_own_value(u: Values, field: u32, value: real) -> Values {
  return Values(select(value, u.x, field == 1u), select(u.y, value, field == 1u));
}

// Node i + k. Beyond an end, that end's node stands in.
fn neighbour(i: u32, k: i32) -> u32 {
  let j = i32(i) + k;
  let cells = i32(run.cells);
  if (ON_RING) { return u32(j + select(0, cells, j < 0) - select(0, cells, j >= cells)); }
  return u32(clamp(j, 0, cells));
}

fn is_end(i: u32) -> bool {
  return !ON_RING && (i == 0u || i == run.cells);
}

// Whether node i is an end with a given value.
fn is_held(field: u32, i: u32) -> bool {
  return is_end(i) && (HELD_ENDS & (1u << (2u * field + min(i, 1u)))) != 0u;
}

// What is given at the end where `at` lies: the value, or the flux that diffuses in.
fn given_at_end(at: Place, u: Values) -> real {
  if (at.point == 0u) { return x_min(at, u); }
  return x_max(at, u);
}

fn held_value(me: u32, field: u32, i: u32, stage: u32) -> real {
  return given_at_end(Place(me, field, 2u * i, stage), Values(0.0));
}

// Gives the held ends of an array their values at a stage.
fn hold_ends(me: u32, array_start: u32, stage: u32) {
  for (var field = 0u; field < FIELDS; field++) {
    for (var i = 0u; i <= run.cells; i += run.cells) {
      if (is_held(field, i)) { store(me, entry(array_start, field, i), held_value(me, field, i, stage)); }
    }
  }
}

fn forcing(at: Place, u: Values) -> real {
  return reaction(at, u) + source(at, u);
}

// Where D falls to zero with u, a scheme's own error may take it a little below. More than that is a fault.
fn checked_diffusivity(at: Place, u: Values) -> real {
  let value = diffusivity(at, u);
  @if(VARYING_DIFFUSIVITY) if (value < -load(at.me, run.undershoot + at.field)) { report(at, NEGATIVE); }
  return select(value, 0.0, value < 0.0);
}

// The share of the slope to its neighbour that the flow carries past an end that is not held. Above a cell Péclet
// number of 2, all of it would make the end run away from its neighbour.
fn carried_share(v: real, d: real) -> real {
  let carried = abs(v) * run.spacing;
  return select(1.0, 2.0 * d / carried, carried > 2.0 * d);
}

// Adds an array of changes to the fields.
fn apply_changes(me: u32, changes: u32) {
  for (var i = 0u; i < FIELDS * run.nodes; i++) {
    store(me, run.fields + i, load(me, run.fields + i) + flushed(load(me, changes + i)));
  }
}
