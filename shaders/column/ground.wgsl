// The nodes of a member: a chain of heat capacities joined by conductances, per square metre of surface.
// A slope that sees level ground has two chains, that ground's first.
//
// A temperature is base + deviation. The base is constant for many steps and its flows are a fixed source, so the
// solver handles only the deviation, which is small wherever change is slow. f32 therefore loses no increments at depth.
import constants::{NODES, COLUMNS, TEAM};
import constants::{STATE_BASE, STATE_DEVIATION, STATE_PREVIOUS, STATE_CAPACITY, STATE_CONDUCTANCE, STATE_HEATING};
import package::column::records::{address, state};
import package::column::stepping::Stage;
import package::column::team::{rank, synchronise};
import package::real::real;

const ALL_NODES = NODES * COLUMNS;
// The surface node of the member's own chain.
const OWN_SURFACE = ALL_NODES - NODES;
// The deepest node whose temperature is unknown, counted from its surface.
@if(FIXED_BOTTOM) const DEEPEST = NODES - 2u;
@else const DEEPEST = NODES - 1u;

struct Ground {
  base: array<real, ALL_NODES>,        // K
  deviation: array<real, ALL_NODES>,   // K
  previous: array<real, ALL_NODES>,    // the deviation one step earlier
  capacity: array<real, ALL_NODES>,    // J/(m² K)
  conductance: array<real, ALL_NODES>, // W/(m² K), to the node below; 0 at a chain's end
  heating: array<real, ALL_NODES>,     // W/m²
  source: array<real, ALL_NODES>,      // W/m²: heating, and the flows between bases
}

@if(CYCLIC) var<workgroup> ground: Ground;
@else var<private> ground: Ground;

// With the nodes below eliminated, the ground takes up `admittance x - flow` when the surface deviation is x.
struct Uptake { admittance: real, flow: real }

fn temperature(node: u32) -> real {
  return ground.base[node] + ground.deviation[node];
}

// The stage's start, over its gain.
fn remembered(now: real, previous: real, stage: Stage) -> real {
  @if(BDF2) { return now - stage.drag * previous; }
  @else { return now; }
}

// The temperature expected at the stage's time, kept in a range where the scene's expressions make sense.
fn predicted(node: u32, stage: Stage) -> real {
  let now = temperature(node);
  let reach = 0.25 * abs(now);
  return now + clamp(stage.lead * (ground.deviation[node] - ground.previous[node]), -reach, reach);
}

// The deviation at the end of the step, from the stage's solution x and the deviation before it.
fn completed(x: real, before: real, stage: Stage) -> real {
  @if(CRANK_NICOLSON) { return x + (1.0 / stage.share - 1.0) * (x - before); }
  @else { return x; }
}

// The x that brings a node to a given temperature at the end of the step.
fn pinned(node: u32, goal: real, stage: Stage) -> real {
  return mix(goal - ground.base[node], ground.deviation[node], 1.0 - stage.share);
}

fn refresh_sources() {
  synchronise();
  for (var i = rank; i < ALL_NODES; i += TEAM) {
    let above = max(i, 1u) - 1u;
    let below = min(i + 1u, ALL_NODES - 1u);
    let rising_in = ground.conductance[i] * (ground.base[below] - ground.base[i]);
    let rising_out = ground.conductance[above] * (ground.base[i] - ground.base[above]);
    ground.source[i] = (rising_in - rising_out) + ground.heating[i];
  }
  synchronise();
}

// The part of a deviation that can move to the base with both sums exact, however a compiler reorders them.
fn quantised(deviation: real, base: real) -> real {
  let cool = abs(base + deviation) < 500.0;
  return round(deviation * select(1024.0, 32768.0, cool)) * select(1.0 / 1024.0, 1.0 / 32768.0, cool);
}

fn rebase() {
  synchronise();
  for (var i = rank; i < ALL_NODES; i += TEAM) {
    let moved = quantised(ground.deviation[i], ground.base[i]);
    ground.base[i] += moved;
    ground.deviation[i] -= moved;
    ground.previous[i] -= moved;
  }
  synchronise();
}

fn load_ground(member: u32) {
  for (var i = rank; i < ALL_NODES; i += TEAM) {
    ground.base[i] = state[address(STATE_BASE + i, member)];
    ground.deviation[i] = state[address(STATE_DEVIATION + i, member)];
    ground.previous[i] = state[address(STATE_PREVIOUS + i, member)];
    ground.capacity[i] = state[address(STATE_CAPACITY + i, member)];
    ground.conductance[i] = state[address(STATE_CONDUCTANCE + i, member)];
    ground.heating[i] = state[address(STATE_HEATING + i, member)];
  }
}

fn store_ground(member: u32) {
  for (var i = rank; i < ALL_NODES; i += TEAM) {
    state[address(STATE_BASE + i, member)] = ground.base[i];
    state[address(STATE_DEVIATION + i, member)] = ground.deviation[i];
    state[address(STATE_PREVIOUS + i, member)] = ground.previous[i];
    @if(VARYING) {
      state[address(STATE_CAPACITY + i, member)] = ground.capacity[i];
      state[address(STATE_CONDUCTANCE + i, member)] = ground.conductance[i];
    }
  }
}
