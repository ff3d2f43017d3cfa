// The disk and band kernel: advances every member through a stretch of its own schedule.
import constants::{LANES, TEAM, SPECIES, RINGS, SHELLS, OWN_SNAPSHOTS, ROW_RATE, ROW_SNAPSHOT};
@if(CYCLIC) import package::electrode::lines_by_reduction::{eliminate_ring, solve_shell, substitute_ring};
@if(!CYCLIC) import package::electrode::lines_by_thomas::solve_shell;
@if(!CYCLIC && !REACTING) import package::electrode::lines_by_thomas::{eliminate_ring, substitute_ring};
import package::electrode::records::{Member, concentration, row_counts, run, scheduled, set_own};
@if(REACTING) import package::electrode::rings_by_blocks::{eliminate_ring, substitute_ring};
import package::electrode::surface::{record_surface, solve_surface};
import package::electrode::team::{rank, synchronise};
import package::real::real;

const LINES = SHELLS + RINGS;

// A row names the snapshot that is due at its end, or holds -1.
fn take_snapshot(member: Member, row: u32, ring: u32) {
  let slot = scheduled(member, row, ROW_SNAPSHOT);
  if (slot < 0.0) { return; }
  for (var line = rank; line < SPECIES * SHELLS; line += TEAM) {
    let cell = line * RINGS + ring;
    set_own(member, OWN_SNAPSHOTS + u32(slot) * SPECIES * SHELLS * RINGS + cell, concentration(member, cell));
  }
}

fn solve_ring(member: Member, row: u32, ring: u32, rate: real) {
  eliminate_ring(member, ring, rate);
  solve_surface(member, row, ring);
  synchronise();
  if (rank == 0u) { record_surface(member, row, ring); }
  substitute_ring(member, ring);
  synchronise();
  @if(SNAPSHOTS) take_snapshot(member, row, ring);
}

fn advance(member: Member) {
  let end = min(run.end_line, row_counts[member.group] * LINES);
  for (var line = run.first_line; line < end; line++) {
    let row = line / LINES;
    let place = line % LINES;
    let rate = scheduled(member, row, ROW_RATE);
    if (place < SHELLS) { solve_shell(member, place, rate); } else { solve_ring(member, row, place - SHELLS, rate); }
  }
}

@if(CYCLIC) @compute @workgroup_size(TEAM)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) index: u32) {
  rank = index;
  if (id.y < run.groups) { advance(Member(id.y, 0u)); }
}
@else @compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.y < run.groups) { advance(Member(id.y, id.x)); }
}
