// The time schemes. Each step is one implicit solve for x:
//
//   C (x - start) / tau = conduction(x) + sources,    start = gain (T - drag · previous T)
//
// Times are counted in nominal steps. After a jump in the forcing the response goes as the square root of time, so
// the steps start again from very short, by backward Euler, and grow in proportion to the time since.
import package::column::records::run;
import package::real::real;

// Jumps are placed on a grid of this many to a row, so that steps can end exactly on them.
const JUMP_PLACES = 1024.0;
const NO_JUMP = -1.0;

struct Clock { since_jump: real, last_step: real }

struct Stage {
  tau: real,
  gain: real,
  drag: real,
  // x belongs to this share of the step: 1, or 1/2 for Crank-Nicolson, which then extrapolates to the end.
  share: real,
  // T + lead (T - previous T) predicts x.
  lead: real,
}

fn on_jump_grid(fraction: real) -> real {
  return round(fraction * JUMP_PLACES) / JUMP_PLACES;
}

// The first jump later than `done`, or else the end of the row.
fn next_stop(jumps: vec4<real>, done: real) -> real {
  let ahead = select(vec4<real>(1.0), min(jumps, vec4<real>(1.0)), jumps > vec4(done));
  return min(min(ahead.x, ahead.y), min(ahead.z, ahead.w));
}

// How many equal steps should cover `span`. BDF2 is stable while a step is under 1 + √2 times the one before.
fn steps_over(span: real, clock: Clock) -> real {
  let graded = min(max(run.shortest, run.grading * clock.since_jump), 2.0 * clock.last_step);
  // A row may end in a sample, which one step from a jump would miss by a tenth of the change.
  let first = min(run.shortest, span / 16.0);
  return max(ceil(span / select(graded, first, clock.since_jump == 0.0) - 0.01), 1.0);
}

// Whether a whole nominal step may follow another.
fn is_cruising(clock: Clock) -> bool {
  return clock.last_step == 1.0 && clock.since_jump >= max(3.0, 1.0 / run.grading);
}

// What `stage_for` gives while cruising.
@if(BDF2) const CRUISING = Stage(2.0 / 3.0, 4.0 / 3.0, 0.25, 1.0, 1.0);
@elif(CRANK_NICOLSON) const CRUISING = Stage(0.5, 1.0, 0.0, 0.5, 0.5);
@else const CRUISING = Stage(1.0, 1.0, 0.0, 1.0, 1.0);

fn stage_for(step: real, clock: Clock) -> Stage {
  let restarting = clock.since_jump <= 1.4 * min(run.shortest, clock.last_step);
  let ratio = select(step / clock.last_step, 0.0, restarting);
  @if(BDF2) {
    let share = (1.0 + ratio) / (1.0 + 2.0 * ratio);
    let root = ratio / (1.0 + ratio);
    return Stage(step * share, (1.0 + ratio) * share, root * root, 1.0, ratio);
  }
  @elif(CRANK_NICOLSON) {
    // It never damps what a jump excites, so backward Euler takes the first three steps (Rannacher).
    let share = select(0.5, 1.0, clock.since_jump < 2.999);
    return Stage(step * share, 1.0, 0.0, share, ratio * share);
  }
  @else {
    return Stage(step, 1.0, 0.0, 1.0, ratio);
  }
}
