// Follows molecules from hop to hop. An invocation takes every `lanes`-th molecule, each to its end, and counts fates.
// A place is a latitude and an hour angle, so the surface temperatures stand still and the ground turns beneath them.
import constants::{LATITUDES, HOUR_ANGLES, MAP_ROWS, MAP_COLUMNS};
import constants::{FATE_DESTROYED, FATE_ESCAPED, FATE_NORTH, FATE_SOUTH, FATES};
import constants::{LANE_SINE, LANE_COSINE, LANE_TURNS, LANE_CLOCK, LANE_SUNLIGHT, LANE_HOPS, LANE_TIME, LANE_ARC};
import constants::{COUNTER_FINISHED, COUNTER_EVENT, COUNTER_INTERVAL};
import package::exosphere::hop::{Parallel, Velocity, hop, speed_squared};
import package::exosphere::random::{exponential_from, random_bits, uniform_from};
import package::math::elementary::{arctangent2, cosine, sine_and_cosine};
import package::planet::water::residence_time;
import package::real::{real, PI};

// Speeds are in escape speeds, times in seconds, and hour angles in turns.
struct World {
  lanes: u32,
  molecules: u32,
  seed: u32,
  events: u32,
  // The run is cut into intervals, whose ends are the output times.
  intervals: u32,
  interval: real,
  thermal_step: real,
  turns_per_second: real,
  // The sidereal rate, and the equator's speed. Both are 0 where rotation is left out of the hops.
  spin: real,
  equator_speed: real,
  // The radius over the escape speed.
  hop_time: real,
  // The variance of a velocity component, per kelvin.
  variance: real,
  residence: real,
  lifetime: real,
  sun_sine: real,
  sun_cosine: real,
  // Sines of the caps' angular radii.
  north_cap: real,
  south_cap: real,
  // The source is even in the sine of latitude and in hour angle, from each first value over each span.
  source_sine: real,
  source_sine_span: real,
  source_turns: real,
  source_turns_span: real,
}

@group(0) @binding(0) var<uniform> world: World;
@group(0) @binding(1) var<storage, read> temperatures: array<real>;
@group(0) @binding(2) var<storage, read_write> lanes: array<real>;
@group(0) @binding(3) var<storage, read_write> counters: array<u32>;
// The fates within each interval, then a map of the molecules that outlast the run.
@group(0) @binding(4) var<storage, read_write> counts: array<atomic<u32>>;

const ALIVE = FATES;

// `clock` runs within an interval. `sunlight` is the time in daylight flight that it has left to live.
struct Molecule { parallel: Parallel, turns: real, interval: u32, clock: real, sunlight: real }

var<private> molecule: Molecule;
// Of this dispatch: hops made, their time and their arc.
var<private> flown: vec3<real>;

fn release(bits: vec4u) {
  let sine = world.source_sine + world.source_sine_span * uniform_from(bits.x);
  let turns = fract(world.source_turns + world.source_turns_span * uniform_from(bits.y));
  let parallel = Parallel(sine, sqrt(max(1.0 - sine * sine, 0.0)));
  molecule = Molecule(parallel, turns, 0u, 0.0, world.lifetime * exponential_from(bits.z));
}

// From 0 at the south pole to 1 at the north.
fn northing() -> real {
  return 0.5 + arctangent2(molecule.parallel.sine, molecule.parallel.cosine) / PI;
}

// Each row of the table ends with a copy of its first value.
fn surface_temperature() -> real {
  let place = vec2(northing() * real(LATITUDES - 1u), molecule.turns * real(HOUR_ANGLES));
  let cell = clamp(floor(place), vec2<real>(0.0), vec2(real(LATITUDES - 2u), real(HOUR_ANGLES - 1u)));
  let share = place - cell;
  let south = u32(i32(cell.x * real(HOUR_ANGLES + 1u) + cell.y));
  let north = south + HOUR_ANGLES + 1u;
  return mix(
    mix(temperatures[south], temperatures[south + 1u], share.y),
    mix(temperatures[north], temperatures[north + 1u], share.y),
    share.x,
  );
}

fn pass_time(seconds: real) {
  molecule.turns = fract(molecule.turns + seconds * world.turns_per_second);
  molecule.clock += seconds;
  let whole = floor(min(molecule.clock / world.interval, real(world.intervals)));
  molecule.interval += u32(i32(whole));
  molecule.clock -= whole * world.interval;
}

// Box and Muller's Gaussians. Armand's law weights the upward one by its flux.
fn launch(T: real, bits: vec4u) -> Velocity {
  let spread = 2.0 * world.variance * T;
  let level = sqrt(spread * exponential_from(bits.x)) * sine_and_cosine(2.0 * PI * uniform_from(bits.z));
  var up = sqrt(spread * exponential_from(bits.y));
  @if(MAXWELL) up *= cosine(0.5 * PI * uniform_from(bits.z << 16u));
  return Velocity(level.x + world.equator_speed * molecule.parallel.cosine, level.y, up);
}

fn is_sunlit() -> bool {
  let at = molecule.parallel;
  return at.sine * world.sun_sine + at.cosine * world.sun_cosine * cosine(2.0 * PI * molecule.turns) > 0.0;
}

// Returns the molecule's fate.
fn fly(velocity: Velocity) -> u32 {
  if (speed_squared(velocity) >= 1.0) { return FATE_ESCAPED; }
  let path = hop(molecule.parallel, velocity);
  let time = path.time * world.hop_time;
  flown += vec3(1.0, time, path.arc);
  let exposure = select(0.0, time, is_sunlit());
  let destroyed = exposure > molecule.sunlight;
  pass_time(select(time, molecule.sunlight, destroyed));
  molecule.sunlight -= exposure;
  molecule.turns = fract(molecule.turns + path.eastward / (2.0 * PI) - world.spin * time);
  let norm = inverseSqrt(path.landing.sine * path.landing.sine + path.landing.cosine * path.landing.cosine);
  molecule.parallel = Parallel(norm * path.landing.sine, norm * path.landing.cosine);

  let is_north = path.landing.sine > 0.0;
  let trapped = molecule.parallel.cosine < select(world.south_cap, world.north_cap, is_north);
  let cap = select(u32(FATE_SOUTH), u32(FATE_NORTH), is_north);
  return select(select(u32(ALIVE), cap, trapped), u32(FATE_DESTROYED), destroyed);
}

// A stay that ends in a hop, or one thermal step of a longer stay. Desorption has no memory, so each draws afresh.
fn next_event(bits: vec4u) -> u32 {
  let T = surface_temperature();
  @if(CONDENSES) {
    let stay = world.residence * exponential_from(bits.w) * min(residence_time(T), 1e20);
    pass_time(min(stay, world.thermal_step));
    if (stay > world.thermal_step || molecule.interval >= world.intervals) { return ALIVE; }
  }
  return fly(launch(T, bits));
}

fn count(fate: u32) {
  var slot = molecule.interval * FATES + fate;
  if (molecule.interval >= world.intervals) {
    let row = min(u32(northing() * real(MAP_ROWS)), MAP_ROWS - 1u);
    slot = world.intervals * FATES + row * MAP_COLUMNS + min(u32(molecule.turns * real(MAP_COLUMNS)), MAP_COLUMNS - 1u);
  }
  atomicAdd(&counts[slot], 1u);
}

fn at(field: u32, lane: u32) -> u32 {
  return field * world.lanes + lane;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let lane = id.x;
  if (lane >= world.lanes) { return; }
  var finished = counters[at(COUNTER_FINISHED, lane)];
  var event = counters[at(COUNTER_EVENT, lane)];
  molecule = Molecule(
    Parallel(lanes[at(LANE_SINE, lane)], lanes[at(LANE_COSINE, lane)]),
    lanes[at(LANE_TURNS, lane)],
    counters[at(COUNTER_INTERVAL, lane)],
    lanes[at(LANE_CLOCK, lane)],
    lanes[at(LANE_SUNLIGHT, lane)],
  );
  flown = vec3(0.0);

  for (var n = 0u; n < world.events && finished * world.lanes + lane < world.molecules; n++) {
    let serial = finished * world.lanes + lane;
    if (event == 0u) { release(random_bits(vec4(serial, 0u, world.seed, 1u))); }
    let fate = next_event(random_bits(vec4(serial, event, world.seed, 0u)));
    event++;
    if (fate != ALIVE || molecule.interval >= world.intervals) {
      count(fate);
      finished++;
      event = 0u;
    }
  }

  counters[at(COUNTER_FINISHED, lane)] = finished;
  counters[at(COUNTER_EVENT, lane)] = event;
  counters[at(COUNTER_INTERVAL, lane)] = molecule.interval;
  lanes[at(LANE_SINE, lane)] = molecule.parallel.sine;
  lanes[at(LANE_COSINE, lane)] = molecule.parallel.cosine;
  lanes[at(LANE_TURNS, lane)] = molecule.turns;
  lanes[at(LANE_CLOCK, lane)] = molecule.clock;
  lanes[at(LANE_SUNLIGHT, lane)] = molecule.sunlight;
  lanes[at(LANE_HOPS, lane)] = flown.x;
  lanes[at(LANE_TIME, lane)] = flown.y;
  lanes[at(LANE_ARC, lane)] = flown.z;
}
