// The radial solve where solution reactions couple the species: the Thomas algorithm with a matrix for each number.
// Reaction layers lie along the electrode, so the reactions are implicit together with the diffusion across them.
import constants::{SPECIES, REACTIONS, SHELLS, OWN_WEIGHTS};
import package::electrode::chemistry::{rate_of, yield_of};
import package::electrode::equations::{Spoke, inflow, radial_balance, spoke_at};
import package::electrode::geometry::{shell_at, shell_link, volume};
import package::electrode::records::{Member, add_concentration, cell_at, change, own, set_change, set_own};
import package::electrode::surface::{first_change, offsets, responses};
import package::real::real;

const BLOCK = SPECIES * SPECIES;

// As in tridiagonal/thomas.wgsl. The pivot's inverse is kept in `responses`.
var<private> excess: array<real, BLOCK>;
var<private> slack: array<real, BLOCK>;
var<private> spokes: array<Spoke, SPECIES>;
var<private> carried: array<real, SPECIES>;

fn write_block(member: Member, shell: u32, ring: u32) {
  let size = volume(shell_at(member, shell), ring);
  for (var s = 0u; s < SPECIES; s++) {
    let balance = radial_balance(member, spokes[s], shell);
    for (var k = s * SPECIES; k < (s + 1u) * SPECIES; k++) { excess[k] = balance.row.before * slack[k]; }
    excess[s * SPECIES + s] += balance.row.excess;
    carried[s] = balance.rhs + balance.row.before * offsets[s];
    if (shell == 0u) { carried[s] -= spokes[s].feeding * inflow(member, s, ring); }
  }
  for (var reaction = 0u; reaction < REACTIONS; reaction++) {
    let speed = rate_of(member, reaction, shell, ring);
    for (var s = 0u; s < SPECIES; s++) {
      let made = size * spokes[s].feeding * yield_of(reaction, s);
      excess[s * SPECIES + speed.reactant] -= made * speed.by_reactant;
      excess[s * SPECIES + speed.partner] -= made * speed.by_partner;
    }
  }
}

// Gauss-Jordan inversion in place.
fn invert_pivot(inward: real) {
  for (var k = 0u; k < BLOCK; k++) { responses[k] = excess[k]; }
  for (var s = 0u; s < SPECIES; s++) { responses[s * SPECIES + s] += inward; }
  for (var pivot = 0u; pivot < SPECIES; pivot++) {
    let row = pivot * SPECIES;
    let inverse = 1.0 / responses[row + pivot];
    responses[row + pivot] = 1.0;
    for (var k = 0u; k < SPECIES; k++) { responses[row + k] *= inverse; }
    for (var other = 0u; other < BLOCK; other += SPECIES) {
      if (other == row) { continue; }
      let multiple = responses[other + pivot];
      responses[other + pivot] = 0.0;
      for (var k = 0u; k < SPECIES; k++) { responses[other + k] -= multiple * responses[row + k]; }
    }
  }
}

fn keep_factors(member: Member, shell: u32, ring: u32, inward: real) {
  for (var s = 0u; s < SPECIES; s++) {
    let row = s * SPECIES;
    var offset: real = 0.0;
    for (var column = 0u; column < SPECIES; column++) {
      offset += responses[row + column] * carried[column];
      set_own(member, OWN_WEIGHTS + shell * BLOCK + row + column, responses[row + column] * inward);
      var sum: real = 0.0;
      for (var k = 0u; k < SPECIES; k++) { sum += responses[row + k] * excess[k * SPECIES + column]; }
      slack[row + column] = sum;
    }
    offsets[s] = offset;
    set_change(member, cell_at(s, shell, ring), offset);
  }
}

// The outermost shell has no outward link, so nothing is carried over from the last ring.
fn eliminate_ring(member: Member, ring: u32, rate: real) {
  for (var s = 0u; s < SPECIES; s++) { spokes[s] = spoke_at(member, s, ring, rate); }
  for (var shell = u32(SHELLS); shell > 0u; shell--) {
    let inward = select(shell_link(member, shell - 1u), 0.0, shell == 1u);
    write_block(member, shell - 1u, ring);
    invert_pivot(inward);
    keep_factors(member, shell - 1u, ring, inward);
  }
  for (var k = 0u; k < BLOCK; k++) { responses[k] *= spokes[k % SPECIES].feeding; }
}

fn substitute_ring(member: Member, ring: u32) {
  for (var s = 0u; s < SPECIES; s++) { set_change(member, cell_at(s, 0u, ring), first_change(s)); }
  for (var shell = 0u; shell < SHELLS; shell++) {
    for (var s = 0u; s < SPECIES; s++) {
      let cell = cell_at(s, shell, ring);
      var x = change(member, cell);
      for (var k = 0u; k < SPECIES && shell > 0u; k++) {
        x += own(member, OWN_WEIGHTS + shell * BLOCK + s * SPECIES + k) * change(member, cell_at(k, shell - 1u, ring));
      }
      set_change(member, cell, x);
      add_concentration(member, cell, x);
    }
  }
}
