// A Peaceman-Rachford step of length 2/rate, in increments. With F the net inflow of each cell at the start,
//
//   (rate V - L_angular) x = F,    (rate V - L_radial - V J) du = 2 rate V x + the change of the electrode's inflow,
//
// where J is the Jacobian of the solution reactions. Only F applies a stencil, and it does so to differences.
import constants::{RINGS, SHELLS, OWN_INFLOWS};
@if(REACTING) import package::electrode::chemistry::production;
import package::electrode::geometry::{Shell, diffusivity, ring_face, ring_width, shell_at, shell_link, volume};
import package::electrode::records::{Member, cell_at, change, concentration, own};
import package::real::real;
import package::tridiagonal::row::Row;

// Added to every cell, so that the tails of diffusion never go subnormal, which is slow on a CPU.
@if(F64) const TRICKLE = 1e-90;
@else const TRICKLE = 1e-15;

struct Balance { row: Row, rhs: real }

// What the cells of one species in one shell have in common. `storing` is the shell's measures times the rate.
struct Arc { species: u32, shell: u32, storing: Shell, across: real, inward: real, outward: real }

fn arc_at(member: Member, species: u32, shell: u32, rate: real) -> Arc {
  let d = diffusivity(member, species);
  let measures = shell_at(member, shell);
  let inward = select(d * shell_link(member, shell), 0.0, shell == 0u);
  let storing = Shell(rate * measures.thickness, rate * measures.moment);
  return Arc(species, shell, storing, d * measures.thickness, inward, d * shell_link(member, shell + 1u));
}

// What the electrode gave a ring at the end of the last step.
fn inflow(member: Member, species: u32, ring: u32) -> real {
  return own(member, OWN_INFLOWS + species * RINGS + ring);
}

fn angular_balance(member: Member, arc: Arc, ring: u32) -> Balance {
  let cell = cell_at(arc.species, arc.shell, ring);
  let u = concentration(member, cell);
  let row = Row(arc.across * ring_face(ring), arc.across * ring_face(ring + 1u), volume(arc.storing, ring));
  let before = concentration(member, cell - min(ring, 1u)) - u;
  let after = concentration(member, cell + u32(ring < RINGS - 1u)) - u;
  let inner = concentration(member, cell - RINGS * min(arc.shell, 1u)) - u;
  let outer = concentration(member, cell + RINGS * u32(arc.shell < SHELLS - 1u)) - u;
  var gain = TRICKLE * row.excess + row.before * before + row.after * after;
  gain += ring_width(ring) * (arc.inward * inner + arc.outward * outer);
  if (arc.shell == 0u) { gain += inflow(member, arc.species, ring); }
  @if(REACTING) {
    gain += volume(shell_at(member, arc.shell), ring) * production(member, arc.species, arc.shell, ring);
  }
  return Balance(row, gain);
}

// Without reactions and without the electrode. `before` couples outwards and `after` inwards, the way elimination runs.
fn radial_balance(member: Member, species: u32, shell: u32, ring: u32, rate: real) -> Balance {
  let along = diffusivity(member, species) * ring_width(ring);
  let storing = rate * volume(shell_at(member, shell), ring);
  let row = Row(along * shell_link(member, shell + 1u), along * shell_link(member, shell), storing);
  return Balance(row, 2.0 * storing * change(member, cell_at(species, shell, ring)));
}
