// A member's record: its status, its numbers, its profiles and its scheme's arrays.
// src/solvers/line/record.ts lays it out.
// WIDTH members lie side by side in a block, so that neighbouring invocations touch neighbouring addresses.
// `me` is the address of a member's first value.
import constants::{CONSTANTS, WIDTH};
import generated::Run;
import package::real::real;

// `run` holds where each part of a record starts, the sizes of the grid, and the rows of the schedule to cover. Since
// none of them is a constant, one compiled kernel serves every resolution.
@group(0) @binding(0) var<uniform> run: Run;
@group(0) @binding(1) var<storage, read_write> records: array<real>;

// Where and when an expression is wanted. Points are half a cell apart, and stages are the scheme's times in a step.
struct Place { me: u32, field: u32, point: u32, stage: u32 }

const DIVERGED = 1u;
const NEGATIVE = 2u;
const TOO_FAST = 3u;

// The parts of expressions that are constant.
var<private> fixed: array<real, CONSTANTS>;
// Counted from the start of the run. Row 0 takes no step.
var<private> row_number: u32;

fn load(me: u32, at: u32) -> real {
  return records[me + at * WIDTH];
}

fn store(me: u32, at: u32, value: real) {
  records[me + at * WIDTH] = value;
}

fn load_constants(me: u32) {
  for (var i = 0u; i < CONSTANTS; i++) { fixed[i] = load(me, run.constants + i); }
}

// A part of an expression that depends on x alone.
fn profile(at: Place, slot: u32) -> real {
  return load(at.me, run.profiles + slot * (2u * run.cells + 1u) + at.point);
}

// Keeps a member's first fault. The member runs on, and the host discards what it gives.
fn report(at: Place, fault: u32) {
  if (load(at.me, run.fault) != 0.0) { return; }
  store(at.me, run.fault, real(fault));
  store(at.me, run.fault + 1u, real(at.field));
  store(at.me, run.fault + 2u, real(at.point));
  store(at.me, run.fault + 3u, real(row_number));
}
