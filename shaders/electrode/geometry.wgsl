// Finite volumes in spheroidal or elliptic coordinates. Every measure is a ring's factor times a shell's.
import constants::{COMMON_WIDTHS, COMMON_MOMENTS, COMMON_FACES, OWN_THICKNESSES, OWN_MOMENTS, OWN_LINKS, OWN_DIFFUSIVITIES};
import package::electrode::records::{Member, common_tables, own};
import package::real::real;

fn ring_width(ring: u32) -> real {
  return common_tables[COMMON_WIDTHS + ring];
}

fn ring_moment(ring: u32) -> real {
  return common_tables[COMMON_MOMENTS + ring];
}

// Times a shell's thickness, the conductance between a ring and the one before it. It is 0 at both ends.
fn ring_face(ring: u32) -> real {
  return common_tables[COMMON_FACES + ring];
}

// Times a ring's width, the conductance between a shell and the one before it, or the electrode. It is 0 at the far end.
fn shell_link(member: Member, shell: u32) -> real {
  return own(member, OWN_LINKS + shell);
}

struct Shell { thickness: real, moment: real }

fn shell_at(member: Member, shell: u32) -> Shell {
  return Shell(own(member, OWN_THICKNESSES + shell), own(member, OWN_MOMENTS + shell));
}

fn volume(shell: Shell, ring: u32) -> real {
  return ring_width(ring) * shell.moment + ring_moment(ring) * shell.thickness;
}

fn diffusivity(member: Member, species: u32) -> real {
  return own(member, OWN_DIFFUSIVITIES + species);
}
