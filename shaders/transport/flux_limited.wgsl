// The conservative, flux-limited scheme. In time it is the Rosenbrock method ROS2 (Verwer et al. 1999) with γ = 1:
//
//   (1 - dt J) a = dt F(t, u) + dt² F_t,    (1 - dt J) b = dt F(t + dt, u + a) - dt² F_t - 2a,    u ← u + (3a + b) / 2
//
// It is second order for any J. Here J holds diffusion and decay, so that only convection limits the step. Without
// them it is Heun's method, which keeps the limiter's bounds. u + a alone is monotone at any diffusion number, and
// rough steps end there.
import constants::FIELDS;
import generated::{forcing_slope, x_max_slope, x_min_slope};
import package::line::record::{Place, TOO_FAST, load, report, run, store};
import package::line::timeline::is_rough;
import package::real::real;
import package::transport::equation::{
  Values, checked_diffusivity, entry, forcing, given_at_end, held_value, hold_ends, is_end, is_held, neighbour,
  own_value,
};
import package::transport::limited_convection::{Volume, mean_velocity, volume_at};
import package::transport::system::{add_row, empty_system, solve};
import package::tridiagonal::row::Row;

// Heun's method with third-order upwinding is unstable above a Courant number of 0.87.
const LARGEST_COURANT = 0.87;

// D / h, and what the face adds to the volume on either side in unit time.
struct Face { conductance: real, to_left: real, to_right: real }

fn face_between(at: Place, left: Volume, right: Volume, dt: real) -> Face {
  let middle = 0.5 * (left.u + right.u);
  let conductance = checked_diffusivity(at, middle) * run.per_spacing;
  let diffusion = conductance * own_value(right.u - left.u, at.field);
  let v = mean_velocity(at, middle, left.right, right.left);
  @if(WATCH_COURANT) if ((v.x - v.y) * dt > LARGEST_COURANT * run.spacing) { report(at, TOO_FAST); }
  let jump = right.left - left.right;
  return Face(conductance, diffusion - v.y * jump, -diffusion - v.x * jump);
}

// A slope's part in J. Growth is left explicit, and a root's endless slope at zero is cut off.
fn damping(slope: real) -> real {
  return select(0.0, min(-slope, 1e12), slope < 0.0);
}

// What the reaction, the source and the flux through an end add to a volume in unit time.
fn supply(at: Place, i: u32, u: Values) -> real {
  var rate = forcing(at, u);
  if (is_end(i)) { rate += given_at_end(at, u) * (2.0 * run.per_spacing); }
  return rate;
}

fn supply_slope(at: Place, i: u32, u: Values) -> real {
  var slope = forcing_slope(at, u);
  if (is_end(i)) { slope += select(x_max_slope(at, u), x_min_slope(at, u), i == 0u) * (2.0 * run.per_spacing); }
  return slope;
}

// The supply, with dt times its derivative in time added at stage 0 and taken away at stage 1.
fn shifted_supply(at: Place, i: u32, u: Values) -> real {
  let now = supply(at, i, u);
  @if(!UNSTEADY) return now;
  @else {
    let drift = entry(run.drifts, at.field, i);
    if (at.stage == 1u) { return now - load(at.me, drift); }
    let later = supply(Place(at.me, at.field, at.point, 1u), i, u);
    store(at.me, drift, later - now);
    return later;
  }
}

struct Equation { row: Row, rhs: real }

fn equation_at(at: Place, i: u32, volume: Volume, behind: Face, ahead: Face, dt: real) -> Equation {
  let v = mean_velocity(at, volume.u, volume.left, volume.right);
  let gain = behind.to_right + ahead.to_left - (v.x + v.y) * (volume.right - volume.left);
  let per_volume = select(dt, 2.0 * dt, is_end(i)) * run.per_spacing;
  let excess = 1.0 + damping(dt * supply_slope(at, i, volume.u));
  let row = Row(per_volume * behind.conductance, per_volume * ahead.conductance, excess);
  return Equation(row, per_volume * gain + dt * shifted_supply(at, i, volume.u));
}

// Solves for a at stage 0, and for b at stage 1.
fn solve_stage(me: u32, field: u32, stage: u32, dt: real) {
  let values = select(run.fields, run.trial, stage == 1u);
  let seam = Place(me, field, 2u * run.cells - 1u, stage);
  var system = empty_system();
  var volume = volume_at(seam, values, 0u);
  var behind = Face(0.0, 0.0, 0.0);
  if (!is_end(0u)) { behind = face_between(seam, volume_at(seam, values, run.nodes - 1u), volume, dt); }
  for (var i = 0u; i < run.nodes; i++) {
    let at = Place(me, field, 2u * i, stage);
    let next = volume_at(at, values, neighbour(i, 1));
    var ahead = Face(0.0, 0.0, 0.0);
    if (i < run.cells) { ahead = face_between(Place(me, field, 2u * i + 1u, stage), volume, next, dt); }
    var equation = equation_at(at, i, volume, behind, ahead, dt);
    if (is_held(field, i)) {
      equation = Equation(Row(0.0, 0.0, 1.0), held_value(me, field, i, 1u) - load(me, entry(run.fields, field, i)));
    }
    if (stage == 1u) { equation.rhs -= 2.0 * load(me, entry(run.changes, field, i)); }
    system = add_row(me, i, equation.row, equation.rhs, system);
    volume = next;
    behind = ahead;
  }
  solve(me, system, entry(select(run.changes, run.corrections, stage == 1u), field, 0u));
}

fn take_step(me: u32, dt: real) {
  hold_ends(me, run.fields, 0u);
  for (var stage = 0u; stage < 2u; stage++) {
    for (var field = 0u; field < FIELDS; field++) { solve_stage(me, field, stage, dt); }
    for (var i = 0u; i < FIELDS * run.nodes; i++) {
      let a = load(me, run.changes + i);
      let u = load(me, run.fields + i);
      if (stage == 0u) { store(me, run.trial + i, u + a); }
      else { store(me, run.fields + i, u + select(1.5 * a + 0.5 * load(me, run.corrections + i), a, is_rough())); }
    }
  }
}
