// Samples and running statistics at the requested depths. Nothing else leaves the device.
import constants::{DEPTHS, INPUT_PROBES, STATE_TALLIES, DAY_SAMPLE_LENGTH, FIRST_TIME_SAMPLE, FIRST_TREND_SAMPLE};
import package::column::ground::{OWN_SURFACE, temperature};
import package::column::records::{address, own, run, state};
import package::column::team::rank;
@if(HISTOGRAM) import package::column::histogram::{clear_histogram, count_in_histogram, dithers};
import package::real::real;

@group(0) @binding(5) var<storage, read_write> samples: array<real>;

// The integral of T over nominal steps is `recent + low + high`. Each part is passed up before it grows large enough
// to lose an increment, and `high` holds whole multiples of CARRY, exactly.
struct Tally { least: real, most: real, last: real, recent: real, low: real, high: real }

const TALLY_FIELDS = 6u;
const CARRY = 65536.0;

var<private> tallies: array<Tally, DEPTHS>;

// A probe is a node and the weights of a parabola through it and the next two.
fn probe(depth: u32) -> real {
  let at = INPUT_PROBES + 3u * depth;
  let node = OWN_SURFACE + u32(own[at]);
  let T = temperature(node);
  return T + own[at + 1u] * (temperature(node + 1u) - T) + own[at + 2u] * (temperature(node + 2u) - T);
}

fn open_tallies(member: u32) {
  @if(HISTOGRAM) if (rank == 0u) { clear_histogram(member); }
  for (var d = 0u; d < DEPTHS; d++) {
    let T = probe(d);
    tallies[d] = Tally(T, T, T, 0.0, 0.0, 0.0);
  }
}

fn include(depth: u32, T: real) {
  tallies[depth].least = min(tallies[depth].least, T);
  tallies[depth].most = max(tallies[depth].most, T);
}

// Takes up the tallies again after a stretch that was skipped.
fn resume_tallies() {
  for (var d = 0u; d < DEPTHS; d++) {
    tallies[d].last = probe(d);
    if (run.weight > 0.0) { include(d, tallies[d].last); }
  }
}

// A day of an accelerated run stands for many, over which the temperature drifts this far at each of the two levels.
@if(HISTOGRAM) var<private> drifts: array<vec2<real>, DEPTHS>;

@if(HISTOGRAM && ACCELERATED) fn drift_at(member: u32, depth: u32, level: u32) -> real {
  let at = INPUT_PROBES + 3u * depth;
  let weights = vec3(1.0 - own[at + 1u] - own[at + 2u], own[at + 1u], own[at + 2u]);
  var drift: real = 0.0;
  for (var i = 0u; i < 3u; i++) {
    let node = level + OWN_SURFACE + u32(own[at]) + i;
    let steps = vec2(state[address(node + constants::LEVEL_TRIAL, member)], state[address(node + constants::LEVEL_LAST, member)]);
    drift += weights[i] * dot(steps, vec2(1.5, -0.5));
  }
  return drift;
}

// An accelerated run takes few steps, so it draws more often from each.
@if(ACCELERATED) const DRAWS = 3;
@else const DRAWS = 1;

// `count` numbers the rows of the run.
fn tally_step(member: u32, length: real, count: u32) {
  let step = length * run.weight;
  for (var d = 0u; d < DEPTHS; d++) {
    let T = probe(d);
    // The histogram samples anywhere within a step, so that it keeps out of step with the day and the year.
    @if(HISTOGRAM) for (var draw = 0u; draw < DRAWS && rank == 0u; draw++) {
      let dither = dithers(DRAWS * count + draw);
      let drawn = mix(tallies[d].last, T, (real(draw) + dither.x) / DRAWS) + dot(drifts[d], dither.yz - 0.5);
      count_in_histogram(member, d, drawn, step, dither.w);
    }
    include(d, T);
    tallies[d].recent += 0.5 * step * (tallies[d].last + T);
    tallies[d].last = T;
  }
}

fn carry_tallies() {
  for (var d = 0u; d < DEPTHS; d++) {
    let low = tallies[d].low + tallies[d].recent;
    let carried = CARRY * round(low / CARRY);
    tallies[d].recent = 0.0;
    tallies[d].low = low - carried;
    tallies[d].high += carried;
  }
}

// A sample is one leading value, then the temperature at as many depths as its length allows.
fn write_sample(member: u32, at: u32, length: u32, leading: real) {
  samples[address(at, member)] = leading;
  for (var d = 0u; d + 1u < length; d++) { samples[address(at + 1u + d, member)] = probe(d); }
}

fn sample_day(member: u32, slot: u32) {
  write_sample(member, slot * DAY_SAMPLE_LENGTH, DAY_SAMPLE_LENGTH, temperature(OWN_SURFACE));
}

fn sample_time(member: u32, slot: u32, flux: real) {
  write_sample(member, FIRST_TIME_SAMPLE + slot * (DEPTHS + 1u), DEPTHS + 1u, flux);
}

// The integrals so far, each in two parts.
fn sample_trend(member: u32, slot: u32) {
  for (var d = 0u; d < DEPTHS; d++) {
    let at = FIRST_TREND_SAMPLE + 2u * (slot * DEPTHS + d);
    samples[address(at, member)] = tallies[d].recent + tallies[d].low;
    samples[address(at + 1u, member)] = tallies[d].high;
  }
}

fn load_tallies(member: u32) {
  for (var d = 0u; d < DEPTHS; d++) {
    @if(HISTOGRAM && ACCELERATED) {
      let leaps = vec2(drift_at(member, d, constants::STATE_DAYS), drift_at(member, d, constants::STATE_YEARS));
      drifts[d] = leaps * vec2(run.day_spread, run.year_spread);
    }
    var fields: array<real, TALLY_FIELDS>;
    for (var i = 0u; i < TALLY_FIELDS; i++) { fields[i] = state[address(STATE_TALLIES + d * TALLY_FIELDS + i, member)]; }
    tallies[d] = Tally(fields[0], fields[1], fields[2], fields[3], fields[4], fields[5]);
  }
}

fn store_tallies(member: u32) {
  for (var d = 0u; d < DEPTHS; d++) {
    let it = tallies[d];
    var fields = array(it.least, it.most, it.last, it.recent, it.low, it.high);
    for (var i = 0u; i < TALLY_FIELDS; i++) { state[address(STATE_TALLIES + d * TALLY_FIELDS + i, member)] = fields[i]; }
  }
}
