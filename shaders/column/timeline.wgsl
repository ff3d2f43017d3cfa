// What depends on time alone. The host evaluates it in f64 at the ends of each row of the schedule, which is normally
// one step; in between it is linear. Members that agree on all of it share a timeline.
import constants::{CHANNELS, INPUT_TIMELINE};
import package::column::records::{own, run};
import package::real::real;

@group(0) @binding(3) var<storage, read> timeline: array<real>;

// A time within a row: `fraction` runs from 0 to 1.
struct Moment { row: u32, fraction: real }

// Knot r is the start of row r and the end of row r - 1.
fn at_knot(knot: u32, channel: u32) -> real {
  @if(SHARED_TIMELINE) let line = 0u;
  @else let line = u32(own[INPUT_TIMELINE]);
  return timeline[(knot * CHANNELS + channel) * run.timelines + line];
}

fn at_moment(moment: Moment, channel: u32) -> real {
  return mix(at_knot(moment.row + 1u, channel), at_knot(moment.row, channel), 1.0 - moment.fraction);
}
