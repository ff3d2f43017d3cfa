// Forward Euler with centred differences (FTCS), and Nawaz's three-level scheme, which corrects it to fourth order:
//
//   (1 + m) Δ[n+1] = (m - 1) Δ[n] + 2 dt (rate + correction),    m = h² / (6 D dt)
import constants::FIELDS;
import generated::{diffusivity, velocity};
import package::line::record::{Place, load, row_number, run, store};
import package::real::real;
import package::transport::equation::{
  apply_changes, checked_diffusivity, entry, forcing, hold_ends, neighbour, own_value, values_at,
};

// An array's value at a node, with its centred first and second derivatives.
struct Local { value: real, slope: real, bend: real }

fn local_at(me: u32, array_start: u32, field: u32, i: u32) -> Local {
  let value = load(me, entry(array_start, field, i));
  let behind = value - load(me, entry(array_start, field, neighbour(i, -1)));
  let ahead = load(me, entry(array_start, field, neighbour(i, 1))) - value;
  return Local(value, (ahead + behind) * (0.5 * run.per_spacing), (ahead - behind) * (run.per_spacing * run.per_spacing));
}

// D u_x between node i and the next.
fn diffusion_after(me: u32, field: u32, i: u32) -> real {
  let left = values_at(me, run.fields, i);
  let right = values_at(me, run.fields, neighbour(i, 1));
  let d = checked_diffusivity(Place(me, field, 2u * i + u32(neighbour(i, 1) != i), 0u), 0.5 * (left + right));
  return d * own_value(right - left, field) * run.per_spacing;
}

fn find_rates(me: u32, field: u32) {
  var behind = diffusion_after(me, field, neighbour(0u, -1));
  for (var i = 0u; i < run.nodes; i++) {
    let at = Place(me, field, 2u * i, 0u);
    let u = values_at(me, run.fields, i);
    let v = velocity(at, u);
    let f = forcing(at, u);
    let ahead = diffusion_after(me, field, i);
    let rate = (ahead - behind) * run.per_spacing - v * local_at(me, run.fields, field, i).slope + f;
    store(me, entry(run.velocities, field, i), v);
    store(me, entry(run.forcings, field, i), f);
    store(me, entry(run.rates, field, i), rate);
    behind = ahead;
  }
}

// The correction is (h²/12) (v² u_xx / D + g_t / D + g_xx - v g_x / D), where g = f - (v - v[i]) u_x holds all that
// a constant velocity leaves out. For Burgers' equation g gives (h²/12) (2 u u_x² / D - 4 u_x u_xx).
fn nawaz_change(me: u32, field: u32, i: u32, dt: real) -> real {
  let u = local_at(me, run.fields, field, i);
  let v = local_at(me, run.velocities, field, i);
  let f = local_at(me, run.forcings, field, i);
  let later = Place(me, field, 2u * i, 1u);
  let predicted = values_at(me, run.fields, i) + dt * values_at(me, run.rates, i);
  let g_t = (forcing(later, predicted) - f.value - (velocity(later, predicted) - v.value) * u.slope) * (1.0 / dt);
  let g_x = f.slope - v.slope * u.slope;
  let g_xx = f.bend - v.bend * u.slope - 2.0 * v.slope * u.bend;
  let d = diffusivity(later, predicted);
  let area = run.spacing * run.spacing / 12.0;
  let correction = area * ((v.value * (v.value * u.bend - g_x) + g_t) / d + g_xx);
  let m = 2.0 * area / (d * dt);
  let rate = load(me, entry(run.rates, field, i)) + correction;
  return ((m - 1.0) * load(me, entry(run.changes, field, i)) + 2.0 * dt * rate) / (m + 1.0);
}

fn change_at(me: u32, field: u32, i: u32, dt: real) -> real {
  @if(NAWAZ) if (row_number > 1u) { return nawaz_change(me, field, i, dt); }
  return dt * load(me, entry(run.rates, field, i));
}

fn take_step(me: u32, dt: real) {
  hold_ends(me, run.fields, 0u);
  for (var field = 0u; field < FIELDS; field++) { find_rates(me, field); }
  for (var field = 0u; field < FIELDS; field++) {
    for (var i = 0u; i < run.nodes; i++) { store(me, entry(run.changes, field, i), change_at(me, field, i, dt)); }
  }
  apply_changes(me, run.changes);
  hold_ends(me, run.fields, 1u);
}
