// The buffers of the disk and band kernel. map/records.ts describes their fields. Lengths are in radii, times in
// radius²/D, and concentrations in units of the largest.
//
// A cell lies in a ring, counted from the electrode's edge to its centre, and in a shell, counted away from it.
import constants::{LANES, RINGS, SHELLS, OWN_LENGTH, OWN_CONCENTRATIONS, OWN_CHANGES, ROW_LENGTH};
import package::real::real;

// A step is SHELLS angular lines and then RINGS radial ones. A dispatch may start and end at any line.
struct Run { groups: u32, rows: u32, first_line: u32, end_line: u32 }

// LANES members form a group, whose records are interleaved.
struct Member { group: u32, lane: u32 }

@group(0) @binding(0) var<uniform> run: Run;
@group(0) @binding(1) var<storage, read> common_tables: array<real>;
@group(0) @binding(2) var<storage, read_write> records: array<real>;
// A row for each step of each member, and the number of rows that each group has.
@group(0) @binding(3) var<storage, read> schedule: array<real>;
@group(0) @binding(4) var<storage, read> row_counts: array<u32>;
@group(0) @binding(5) var<storage, read_write> currents: array<real>;

fn own(member: Member, field: u32) -> real {
  return records[(member.group * OWN_LENGTH + field) * LANES + member.lane];
}

fn set_own(member: Member, field: u32, value: real) {
  records[(member.group * OWN_LENGTH + field) * LANES + member.lane] = value;
}

fn scheduled(member: Member, row: u32, field: u32) -> real {
  return schedule[((member.group * run.rows + row) * ROW_LENGTH + field) * LANES + member.lane];
}

fn add_current(member: Member, row: u32, ring: u32, current: real) {
  let at = (member.group * run.rows + row) * LANES + member.lane;
  currents[at] = select(currents[at], 0.0, ring == 0u) + current;
}

fn cell_at(species: u32, shell: u32, ring: u32) -> u32 {
  return (species * SHELLS + shell) * RINGS + ring;
}

fn concentration(member: Member, cell: u32) -> real {
  return own(member, OWN_CONCENTRATIONS + cell);
}

// What the angular half step would change, and then the offsets of the radial elimination.
fn change(member: Member, cell: u32) -> real {
  return own(member, OWN_CHANGES + cell);
}

fn set_change(member: Member, cell: u32, value: real) {
  set_own(member, OWN_CHANGES + cell, value);
}

fn add_concentration(member: Member, cell: u32, amount: real) {
  set_own(member, OWN_CONCENTRATIONS + cell, concentration(member, cell) + amount);
}
