// Vapour in the pores of a column: dw/dt = d/dz (D a dρ/dz), where w is all the water in a cubic metre of pore, ρ the
// vapour's density and a the share of the pore that ice leaves open.
//
// A step is backward Euler. Each pass holds the icy cells at saturation, linearises the storage of the others and
// solves one tridiagonal system; passes repeat until the two sets of cells settle. Every pass conserves the water.
import constants::{CELLS, MOST_PASSES, FORCING_LENGTH, FORCING_AIR, FORCING_TEMPERATURE};
import constants::{INPUT_STEP, INPUT_ADSORBENT, INPUT_STENCIL, INPUT_WIDTH, INPUT_CONDUCTANCE};
import constants::{STATE_GAINED, STATE_UNSETTLED, STATE_WATER, STATE_DENSITY, STATE_ICE};
import package::planet::water::{saturation_pressure, vapour_density};
import package::real::real;
import package::tridiagonal::row::Row;
import package::tridiagonal::thomas::{FIRST_PIVOT, eliminate, factor, substitute};
import package::vapour::storage::{Storage, storage_at};

struct Run { members: u32, first_step: u32, end_step: u32 }

@group(0) @binding(0) var<uniform> run: Run;
@group(0) @binding(1) var<storage, read> inputs: array<real>;
// For each step: the vapour density of the air and the temperature of every cell, at its end.
@group(0) @binding(2) var<storage, read> forcing: array<real>;
@group(0) @binding(3) var<storage, read_write> state: array<real>;

const ICE_DENSITY = 927.0;
// The isotherm is infinitely steep at 0.
const THINNEST = 1e-20;
// The mismatch between a cell's water and its isotherm that ends the passes, as shares of that and of saturation's.
const SETTLED = vec2(1e-4, 1e-6);

struct Cell {
  // At the start of the step, and after the last pass, kg/m³.
  before: real,
  water: real,
  density: real,
  T: real,
  saturated: real,
  // The water beyond which ice forms.
  brim: real,
  icy: bool,
  held: Storage,
  // Of the face above, m/s, and the cell's width over the step.
  conductance: real,
  rate: real,
  offset: real,
  weight: real,
}

var<private> cells: array<Cell, CELLS>;
var<private> adsorbent: real;

fn address(field: u32, member: u32) -> u32 {
  return field * run.members + member;
}

// `stencil` weights the upper cell's openness. Vapour can leave a full pore, but not enter it.
fn open_faces(member: u32, air: real) {
  let stencil = inputs[address(INPUT_STENCIL, member)];
  var above = vec2(1.0, air);
  for (var j = 0u; j < CELLS; j++) {
    let here = vec2(max(1.0 - state[address(STATE_ICE + j, member)] / ICE_DENSITY, 0.0), cells[j].density);
    let entered = select(above.x, here.x, above.y > here.y);
    let open = select(0.0, mix(here.x, above.x, stencil), entered > 0.0);
    cells[j].conductance = open * inputs[address(INPUT_CONDUCTANCE + j, member)];
    above = here;
  }
}

fn begin_step(member: u32, step: u32) {
  for (var j = 0u; j < CELLS; j++) {
    let T = forcing[address(step * FORCING_LENGTH + FORCING_TEMPERATURE + j, member)];
    let saturated = vapour_density(saturation_pressure(T), T);
    let water = state[address(STATE_WATER + j, member)];
    cells[j].before = water;
    cells[j].T = T;
    cells[j].saturated = saturated;
    cells[j].brim = storage_at(saturated, T, adsorbent).water;
    cells[j].icy = water > cells[j].brim;
    cells[j].density = select(clamp(state[address(STATE_DENSITY + j, member)], THINNEST, saturated), saturated, cells[j].icy);
    cells[j].held = storage_at(cells[j].density, T, adsorbent);
    cells[j].rate = inputs[address(INPUT_WIDTH + j, member)] / inputs[address(INPUT_STEP, member)];
  }
}

fn conductance_below(j: u32) -> real {
  return select(0.0, cells[min(j + 1u, CELLS - 1u)].conductance, j + 1u < CELLS);
}

// Leaves each cell's new vapour density in `offset`.
fn solve_densities(air: real) {
  var pivot = FIRST_PIVOT;
  var offset = air;
  for (var j = 0u; j < CELLS; j++) {
    let it = cells[j];
    let stored = it.before - it.held.water + it.held.capacity * it.density;
    let free = select(1.0, 0.0, it.icy);
    let row = Row(free * it.conductance, free * conductance_below(j), select(it.rate * it.held.capacity, 1.0, it.icy));
    pivot = factor(row, pivot);
    offset = eliminate(select(it.rate * stored, it.saturated, it.icy) * pivot.inverse, row.before * pivot.inverse, offset);
    cells[j].offset = offset;
    cells[j].weight = pivot.weight;
  }
  for (var j = CELLS - 1u; j > 0u; j--) {
    cells[j - 1u].offset = substitute(cells[j - 1u].offset, cells[j - 1u].weight, cells[j].offset);
  }
}

// Moves the water by the densities just found, and readies the next pass. Returns whether one is needed.
fn move_water(air: real) -> bool {
  var unsettled = false;
  var inflow = cells[0].conductance * (air - cells[0].offset);
  for (var j = 0u; j < CELLS; j++) {
    let it = cells[j];
    let outflow = conductance_below(j) * (it.offset - cells[min(j + 1u, CELLS - 1u)].offset);
    // In a dry cell the two agree, but the flows lose digits when the step is long.
    let water = select(it.held.water + it.held.capacity * (it.offset - it.density), it.before + (inflow - outflow) / it.rate, it.icy);
    let icy = select(it.offset > (1.0 + SETTLED.y) * it.saturated, water >= it.brim, it.icy);
    @if(ADSORBS) let least = max(0.1 * it.density, THINNEST);
    @else let least = 0.0;
    let density = select(max(it.offset, least), it.saturated, icy);
    let held = storage_at(density, it.T, adsorbent);
    let mismatch = select(abs(held.water - water), 0.0, icy);
    unsettled = unsettled || icy != it.icy || mismatch > SETTLED.x * held.water + SETTLED.y * it.brim;
    cells[j].water = water;
    cells[j].icy = icy;
    cells[j].density = density;
    cells[j].held = held;
    inflow = outflow;
  }
  return unsettled;
}

fn take_step(member: u32, step: u32) {
  let air = forcing[address(step * FORCING_LENGTH + FORCING_AIR, member)];
  begin_step(member, step);
  open_faces(member, air);
  var unsettled = true;
  for (var n = 0u; n < MOST_PASSES && unsettled; n++) {
    solve_densities(air);
    unsettled = move_water(air);
  }
  for (var j = 0u; j < CELLS; j++) {
    state[address(STATE_WATER + j, member)] = cells[j].water;
    state[address(STATE_DENSITY + j, member)] = cells[j].density;
    state[address(STATE_ICE + j, member)] = select(0.0, max(cells[j].water - cells[j].brim, 0.0), cells[j].icy);
  }
  state[address(STATE_GAINED, member)] += inputs[address(INPUT_STEP, member)] * cells[0].conductance * (air - cells[0].offset);
  state[address(STATE_UNSETTLED, member)] += real(unsettled);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= run.members) { return; }
  adsorbent = inputs[address(INPUT_ADSORBENT, id.x)];
  for (var step = run.first_step; step < run.end_step; step++) { take_step(id.x, step); }
}
