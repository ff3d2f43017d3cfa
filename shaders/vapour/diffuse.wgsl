// Vapour in the pores of a column: dw/dt = d/dz (D a dρ/dz), where w is all the water in a cubic metre of pore, ρ the
// vapour's density and a the share of the pore that ice leaves open.
//
// A step is backward Euler. Each pass holds the icy cells at saturation, linearises the storage of the others and
// solves one tridiagonal system; passes repeat until the two sets of cells settle. Every pass conserves the water.
import constants::{CELLS, ICE_DENSITY, MOST_PASSES, FORCING_LENGTH, FORCING_STEP, FORCING_AIR, FORCING_TEMPERATURE};
import constants::{INPUT_ADSORBENT, INPUT_STENCIL, INPUT_VOLUME, INPUT_CONDUCTANCE};
import constants::{STATE_GAINED, STATE_UNSETTLED, STATE_WATER, STATE_DENSITY, STATE_ICE};
import package::planet::water::{saturation_pressure, vapour_density};
import package::real::real;
import package::tridiagonal::row::Row;
import package::tridiagonal::thomas::{FIRST_PIVOT, eliminate, factor, substitute};
import package::vapour::storage::storage_at;

struct Run { members: u32, first_step: u32, end_step: u32 }

@group(0) @binding(0) var<uniform> run: Run;
@group(0) @binding(1) var<storage, read> inputs: array<real>;
// For each step: its length, and the vapour density of the air and the temperature of every cell, at its end.
@group(0) @binding(2) var<storage, read> forcing: array<real>;
@group(0) @binding(3) var<storage, read_write> state: array<real>;

// The isotherm is infinitely steep at 0.
const THINNEST = 1e-20;
// The mismatch between a cell's water and its isotherm that ends the passes, as shares of that and of saturation's.
const SETTLED = vec2(1e-4, 1e-6);

alias Profile = array<real, CELLS>;

// The water at the start of the step and after the last pass, kg/m³, and the water beyond which ice forms.
var<private> before: Profile;
var<private> water: Profile;
var<private> brim: Profile;
var<private> temperature: Profile;
var<private> saturated: Profile;
// 1 in a cell without ice, and 0 in one with it.
var<private> dry: Profile;
// The vapour density that a pass starts from, and the `Storage` there.
var<private> density: Profile;
var<private> held: Profile;
var<private> capacity: Profile;
// Of the face above, m/s, and the cell's volume over the step.
var<private> conductance: Profile;
var<private> rate: Profile;
// Thomas's offsets, which become the new vapour densities, and weights.
var<private> solved: Profile;
var<private> weight: Profile;
var<private> adsorbent: real;

fn address(field: u32, member: u32) -> u32 {
  return field * run.members + member;
}

// `stencil` weights the upper cell's openness. Vapour can leave a full pore, but not enter it.
fn open_faces(member: u32, air: real) {
  let stencil = inputs[address(INPUT_STENCIL, member)];
  var above = vec2(1.0, air);
  for (var j = 0u; j < CELLS; j++) {
    let here = vec2(max(1.0 - state[address(STATE_ICE + j, member)] / ICE_DENSITY, 0.0), density[j]);
    let entered = select(above.x, here.x, above.y > here.y);
    let open = select(0.0, mix(here.x, above.x, stencil), entered > 0.0);
    conductance[j] = open * inputs[address(INPUT_CONDUCTANCE + j, member)];
    above = here;
  }
}

// Readies a cell for a pass.
fn linearise(j: u32, icy: bool, guess: real) {
  dry[j] = select(1.0, 0.0, icy);
  density[j] = select(guess, saturated[j], icy);
  let stored = storage_at(density[j], temperature[j], adsorbent);
  held[j] = stored.water;
  capacity[j] = stored.capacity;
}

fn begin_step(member: u32, step: u32, dt: real) {
  for (var j = 0u; j < CELLS; j++) {
    let T = forcing[address(step * FORCING_LENGTH + FORCING_TEMPERATURE + j, member)];
    temperature[j] = T;
    saturated[j] = vapour_density(saturation_pressure(T), T);
    brim[j] = storage_at(saturated[j], T, adsorbent).water;
    before[j] = state[address(STATE_WATER + j, member)];
    rate[j] = inputs[address(INPUT_VOLUME + j, member)] / dt;
    linearise(j, before[j] > brim[j], max(min(state[address(STATE_DENSITY + j, member)], saturated[j]), THINNEST));
  }
}

fn conductance_below(j: u32) -> real {
  return select(0.0, conductance[min(j + 1u, CELLS - 1u)], j + 1u < CELLS);
}

// An icy cell's row just sets it to saturation.
fn solve_densities(air: real) {
  var pivot = FIRST_PIVOT;
  var offset = air;
  for (var j = 0u; j < CELLS; j++) {
    let icy = dry[j] == 0.0;
    let row = Row(dry[j] * conductance[j], dry[j] * conductance_below(j), select(rate[j] * capacity[j], 1.0, icy));
    let rhs = select(rate[j] * (before[j] - held[j] + capacity[j] * density[j]), saturated[j], icy);
    pivot = factor(row, pivot);
    offset = eliminate(rhs * pivot.inverse, row.before * pivot.inverse, offset);
    solved[j] = offset;
    weight[j] = pivot.weight;
  }
  for (var j = CELLS - 1u; j > 0u; j--) { solved[j - 1u] = substitute(solved[j - 1u], weight[j - 1u], solved[j]); }
}

// Moves the water by the densities just found, and readies the next pass. Returns whether one is needed.
fn move_water(air: real) -> bool {
  var unsettled = false;
  var inflow = conductance[0] * (air - solved[0]);
  for (var j = 0u; j < CELLS; j++) {
    let was_icy = dry[j] == 0.0;
    let outflow = conductance_below(j) * (solved[j] - solved[min(j + 1u, CELLS - 1u)]);
    // In a dry cell the two agree, but the flows lose digits when the step is long.
    water[j] = select(held[j] + capacity[j] * (solved[j] - density[j]), before[j] + (inflow - outflow) / rate[j], was_icy);
    let icy = select(solved[j] > (1.0 + SETTLED.y) * saturated[j], water[j] >= brim[j], was_icy);
    // Newton's method may overshoot the foot of the isotherm.
    @if(ADSORBS) let least = max(0.1 * density[j], THINNEST);
    @else let least = THINNEST;
    linearise(j, icy, max(solved[j], least));
    let mismatch = dry[j] * abs(held[j] - water[j]);
    unsettled = unsettled || icy != was_icy || mismatch > SETTLED.x * held[j] + SETTLED.y * brim[j] + THINNEST;
    inflow = outflow;
  }
  return unsettled;
}

fn take_step(member: u32, step: u32) {
  let air = forcing[address(step * FORCING_LENGTH + FORCING_AIR, member)];
  let dt = forcing[address(step * FORCING_LENGTH + FORCING_STEP, member)];
  begin_step(member, step, dt);
  open_faces(member, air);
  var unsettled = true;
  for (var n = 0u; n < MOST_PASSES && unsettled; n++) {
    solve_densities(air);
    unsettled = move_water(air);
  }
  for (var j = 0u; j < CELLS; j++) {
    state[address(STATE_WATER + j, member)] = water[j];
    state[address(STATE_DENSITY + j, member)] = density[j];
    state[address(STATE_ICE + j, member)] = (1.0 - dry[j]) * max(water[j] - brim[j], 0.0);
  }
  state[address(STATE_GAINED, member)] += dt * conductance[0] * (air - solved[0]);
  state[address(STATE_UNSETTLED, member)] += real(unsettled);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= run.members) { return; }
  adsorbent = inputs[address(INPUT_ADSORBENT, id.x)];
  for (var step = run.first_step; step < run.end_step; step++) { take_step(id.x, step); }
}
