// A member's record: its status, its numbers, its profiles and its scheme's arrays. src/run/line/record.ts lays it out.
// WIDTH members lie side by side in a block, so that neighbouring invocations touch neighbouring addresses.
// `me` is the address of a member's first value.
import constants::{AT_CONSTANTS, AT_FAULT, AT_PROFILES, CELLS, CONSTANTS, WIDTH};
import package::real::real;

// This dispatch covers the rows from `first_row` to `end_row` of the schedule, and `rows_before` came before its first.
struct Run { first_row: u32, end_row: u32, rows_before: u32, timelines: u32, slots: u32, spacing: real }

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
  for (var i = 0u; i < CONSTANTS; i++) { fixed[i] = load(me, AT_CONSTANTS + i); }
}

// A part of an expression that depends on x alone.
fn profile(at: Place, slot: u32) -> real {
  return load(at.me, AT_PROFILES + slot * (2u * CELLS + 1u) + at.point);
}

// Keeps a member's first fault. The member runs on, and the host discards what it gives.
fn report(at: Place, fault: u32) {
  if (load(at.me, AT_FAULT) != 0.0) { return; }
  store(at.me, AT_FAULT, real(fault));
  store(at.me, AT_FAULT + 1u, real(at.field));
  store(at.me, AT_FAULT + 2u, real(at.point));
  store(at.me, AT_FAULT + 3u, real(row_number));
}
