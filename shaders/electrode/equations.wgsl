// A Peaceman-Rachford step of length 2/rate, in increments. With F the net inflow of each cell at the start,
//
//   (rate V - L_angular) x = F,    (rate V - L_radial - V J) du = 2 rate V x + the change of the electrode's inflow,
//
// where J is the Jacobian of the solution reactions. Only F applies a stencil, and it does so to differences.
import constants::{RINGS, SHELLS, OWN_INFLOWS};
@if(REACTING) import package::electrode::chemistry::production;
import package::electrode::geometry::{Shell, diffusivity, ring_face, ring_moment, ring_width, shell_at, shell_link, volume};
import package::electrode::records::{Member, cell_at, change, concentration, own};
import package::real::real;
import package::tridiagonal::row::Row;

// Added to every cell, so that the tails of diffusion never go subnormal, which is slow on a CPU.
@if(F64) const TRICKLE = 1e-90;
@else const TRICKLE = 1e-15;

struct Balance { row: Row, rhs: real }

// One species in one shell. Its rows are divided by what its couplings share, so an inflow counts `feeding` times.
struct Arc { species: u32, shell: u32, storing: Shell, inward: real, outward: real, feeding: real }

// One species in one ring, likewise. A cell stores `storing` · its shell's measures.
struct Spoke { species: u32, ring: u32, storing: Shell, feeding: real }

fn arc_at(member: Member, species: u32, shell: u32, rate: real) -> Arc {
  let d = diffusivity(member, species);
  let measures = shell_at(member, shell);
  let scale = 1.0 / (d * measures.thickness);
  let storing = Shell(rate * scale * measures.thickness, rate * scale * measures.moment);
  let inward = select(d * scale * shell_link(member, shell), 0.0, shell == 0u);
  return Arc(species, shell, storing, inward, d * scale * shell_link(member, shell + 1u), scale);
}

fn spoke_at(member: Member, species: u32, ring: u32, rate: real) -> Spoke {
  let scale = 1.0 / (diffusivity(member, species) * ring_width(ring));
  return Spoke(species, ring, Shell(rate * scale * ring_moment(ring), rate * scale * ring_width(ring)), scale);
}

// What the electrode gave a ring at the end of the last step.
fn inflow(member: Member, species: u32, ring: u32) -> real {
  return own(member, OWN_INFLOWS + species * RINGS + ring);
}

fn angular_balance(member: Member, arc: Arc, ring: u32) -> Balance {
  let cell = cell_at(arc.species, arc.shell, ring);
  let u = concentration(member, cell);
  let row = Row(ring_face(ring), ring_face(ring + 1u), volume(arc.storing, ring));
  var gain = TRICKLE * row.excess;
  gain += row.before * (concentration(member, cell - min(ring, 1u)) - u);
  gain += row.after * (concentration(member, cell + u32(ring < RINGS - 1u)) - u);
  let inner = concentration(member, cell - RINGS * min(arc.shell, 1u)) - u;
  let outer = concentration(member, cell + RINGS * u32(arc.shell < SHELLS - 1u)) - u;
  gain += ring_width(ring) * (arc.inward * inner + arc.outward * outer);
  // A factor of 0 costs less than a branch.
  var source = real(arc.shell == 0u) * inflow(member, arc.species, ring);
  @if(REACTING) {
    source += volume(shell_at(member, arc.shell), ring) * production(member, arc.species, arc.shell, ring);
  }
  return Balance(row, gain + arc.feeding * source);
}

// Without reactions and without the electrode. `before` couples outwards and `after` inwards, the way elimination runs.
fn radial_balance(member: Member, spoke: Spoke, shell: u32) -> Balance {
  let measures = shell_at(member, shell);
  let storing = spoke.storing.thickness * measures.thickness + spoke.storing.moment * measures.moment;
  let row = Row(shell_link(member, shell + 1u), shell_link(member, shell), storing);
  return Balance(row, 2.0 * storing * change(member, cell_at(spoke.species, shell, spoke.ring)));
}
