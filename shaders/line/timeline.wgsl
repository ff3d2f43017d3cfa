// The parts of expressions that depend on time alone. The host evaluates them in f64 at every stage of every step.
// Members that agree on all of them share a timeline.
import constants::{CHANNELS, STAGES};
import package::line::record::{Place, load, run};
import package::real::real;

@group(0) @binding(2) var<storage, read> timelines: array<real>;

var<private> channels: array<real, CHANNELS>;

fn load_signals(me: u32, row: u32) {
  let timeline = u32(load(me, run.timeline));
  for (var i = 0u; i < CHANNELS; i++) { channels[i] = timelines[(row * CHANNELS + i) * run.timelines + timeline]; }
}

fn signal(at: Place, slot: u32) -> real {
  return channels[1u + slot * STAGES + at.stage];
}

// Whether this step closely follows the start or a jump in a signal. Either excites the shortest waves of the grid.
fn is_rough() -> bool {
  return channels[0] != 0.0;
}
