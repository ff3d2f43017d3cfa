// The conservative, flux-limited scheme. In time it is the Rosenbrock method ROS2 (Verwer et al. 1999) with γ = 1:
//
//   (1 - dt J) a = dt F(t, u),    (1 - dt J) b = dt F(t + dt, u + a) - 2a,    u ← u + (3a + b) / 2
//
// It is second order for any J. Here J holds diffusion and decay, so that only convection limits the step. Without
// them it is Heun's method, which keeps the limiter's bounds. u + a alone is monotone at any diffusion number, and
// rough steps end there.
import constants::{AT_CHANGES, AT_CORRECTIONS, AT_FIELDS, AT_TRIAL, CELLS, FIELDS, NODES};
import generated::reaction;
import package::line::record::{Place, TOO_FAST, load, report, run, store};
import package::line::timeline::is_rough;
import package::real::real;
import package::transport::equation::{
  Values, checked_diffusivity, entry, forcing, given_at_end, held_value, hold_ends, is_end, is_held, neighbour,
  own_value, with_own_value,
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
  let conductance = checked_diffusivity(at, middle) * (1.0 / run.spacing);
  let diffusion = conductance * own_value(right.u - left.u, at.field);
  let v = mean_velocity(at, middle, left.right, right.left);
  @if(WATCH_COURANT) if (v.x - v.y > LARGEST_COURANT * run.spacing / dt) { report(at, TOO_FAST); }
  let jump = right.left - left.right;
  return Face(conductance, diffusion - v.y * jump, -diffusion - v.x * jump);
}

// The own field, a little higher, for a derivative by differences.
fn nudged(u: Values, field: u32) -> Values {
  let value = own_value(u, field);
  return with_own_value(u, field, value + 1e-3 * abs(value) + 1e-15);
}

// How fast something falls as the own field rises. Growth is left explicit.
fn fall_rate(before: real, after: real, u: Values, field: u32) -> real {
  return max((before - after) / own_value(nudged(u, field) - u, field), 0.0);
}

struct Equation { row: Row, rhs: real }

fn equation_at(at: Place, i: u32, volume: Volume, behind: Face, ahead: Face, dt: real) -> Equation {
  let v = mean_velocity(at, volume.u, volume.left, volume.right);
  var gain = behind.to_right + ahead.to_left - (v.x + v.y) * (volume.right - volume.left);
  var per_volume = dt / run.spacing;
  var excess: real = 1.0;
  @if(REACTING) excess += dt * fall_rate(reaction(at, volume.u), reaction(at, nudged(volume.u, at.field)), volume.u, at.field);
  if (is_end(i)) {
    let flux = given_at_end(at, volume.u);
    gain += flux;
    per_volume *= 2.0;
    excess += per_volume * fall_rate(flux, given_at_end(at, nudged(volume.u, at.field)), volume.u, at.field);
  }
  let row = Row(per_volume * behind.conductance, per_volume * ahead.conductance, excess);
  return Equation(row, per_volume * gain + dt * forcing(at, volume.u));
}

// Solves for a at stage 0, and for b at stage 1.
fn solve_stage(me: u32, field: u32, stage: u32, dt: real) {
  let values = select(u32(AT_FIELDS), AT_TRIAL, stage == 1u);
  let seam = Place(me, field, 2u * CELLS - 1u, stage);
  var system = empty_system();
  var volume = volume_at(seam, values, 0u);
  var behind = Face(0.0, 0.0, 0.0);
  if (!is_end(0u)) { behind = face_between(seam, volume_at(seam, values, NODES - 1u), volume, dt); }
  for (var i = 0u; i < NODES; i++) {
    let at = Place(me, field, 2u * i, stage);
    let next = volume_at(at, values, neighbour(i, 1));
    var ahead = Face(0.0, 0.0, 0.0);
    if (i < CELLS) { ahead = face_between(Place(me, field, 2u * i + 1u, stage), volume, next, dt); }
    var equation = equation_at(at, i, volume, behind, ahead, dt);
    if (is_held(field, i)) {
      equation = Equation(Row(0.0, 0.0, 1.0), held_value(me, field, i, 1u) - load(me, entry(AT_FIELDS, field, i)));
    }
    if (stage == 1u) { equation.rhs -= 2.0 * load(me, entry(AT_CHANGES, field, i)); }
    system = add_row(me, i, equation.row, equation.rhs, system);
    volume = next;
    behind = ahead;
  }
  solve(me, system, entry(select(u32(AT_CHANGES), AT_CORRECTIONS, stage == 1u), field, 0u));
}

fn take_step(me: u32, dt: real) {
  hold_ends(me, AT_FIELDS, 0u);
  for (var stage = 0u; stage < 2u; stage++) {
    for (var field = 0u; field < FIELDS; field++) { solve_stage(me, field, stage, dt); }
    for (var i = 0u; i < FIELDS * NODES; i++) {
      let a = load(me, AT_CHANGES + i);
      let u = load(me, AT_FIELDS + i);
      if (stage == 0u) { store(me, AT_TRIAL + i, u + a); }
      else { store(me, AT_FIELDS + i, u + select(1.5 * a + 0.5 * load(me, AT_CORRECTIONS + i), a, is_rough())); }
    }
  }
}
