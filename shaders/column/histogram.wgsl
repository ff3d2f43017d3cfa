// The time spent in each bin of temperature, at each depth. Counts are whole numbers of 64 bits, so none is ever lost.
import constants::{DEPTHS, BINS, INPUT_FIRST_EDGE, INPUT_BINS_PER_KELVIN};
import package::column::records::{address, own, run};
import package::real::real;

// Each depth has a bin below and a bin above those asked for. A count is a low word and then a high one.
@group(0) @binding(6) var<storage, read_write> histogram: array<u32>;

// Four sequences that each fill 0 to 1 evenly and have nothing in common: multiples of the powers of 1/1.1673,
// the root of x⁵ = x + 1, in fixed point.
fn dithers(count: u32) -> vec4<real> {
  let fractions = vec4(count) * vec4(3679390609u, 3152041523u, 2700274805u, 2313257605u);
  return vec4<real>(fractions >> vec4(8u)) / 16777216.0;
}

fn clear_histogram(member: u32) {
  for (var word = 0u; word < 2u * DEPTHS * (BINS + 2u); word++) { histogram[address(word, member)] = 0u; }
}

// `duration` is in weighted steps. `rounding`, from 0 to 1, rounds it to whole counts without bias.
fn count_in_histogram(member: u32, depth: u32, T: real, duration: real, rounding: real) {
  let bin = u32(clamp((T - own[INPUT_FIRST_EDGE]) * own[INPUT_BINS_PER_KELVIN] + 1.0, 0.0, real(BINS + 1u)));
  let low = address(2u * (depth * (BINS + 2u) + bin), member);
  let added = u32(duration * 65536.0 + rounding);
  let sum = histogram[low] + added;
  histogram[low] = sum;
  if (sum < added) { histogram[low + run.stride] += 1u; }
}
