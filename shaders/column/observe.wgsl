// Samples and running statistics at the requested depths. Nothing else leaves the device.
import constants::{DEPTHS, INPUT_PROBES, STATE_TALLIES, DAY_SAMPLE_LENGTH, FIRST_TIME_SAMPLE};
import package::column::ground::{OWN_SURFACE, temperature};
import package::column::records::{address, own, state};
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

fn open_tallies() {
  for (var d = 0u; d < DEPTHS; d++) {
    let T = probe(d);
    tallies[d] = Tally(T, T, T, 0.0, 0.0, 0.0);
  }
}

fn tally_step(step: real) {
  for (var d = 0u; d < DEPTHS; d++) {
    let T = probe(d);
    tallies[d].least = min(tallies[d].least, T);
    tallies[d].most = max(tallies[d].most, T);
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

fn load_tallies(member: u32) {
  for (var d = 0u; d < DEPTHS; d++) {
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
