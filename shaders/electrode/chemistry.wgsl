// One-way solution reactions of first or second order.
import constants::{SPECIES, REACTIONS, COMMON_REACTANTS, COMMON_PARTNERS, COMMON_YIELDS, OWN_RATE_CONSTANTS};
import package::electrode::records::{Member, cell_at, common_tables, concentration, own};
import package::real::real;

// A reaction's rate in one cell, and its derivatives by its two reactants. One of first order is its own partner.
struct Rate { value: real, by_reactant: real, by_partner: real, reactant: u32, partner: u32 }

fn rate_of(member: Member, reaction: u32, shell: u32, ring: u32) -> Rate {
  let k = own(member, OWN_RATE_CONSTANTS + reaction);
  let reactant = u32(common_tables[COMMON_REACTANTS + reaction]);
  let a = concentration(member, cell_at(reactant, shell, ring));
  if (common_tables[COMMON_PARTNERS + reaction] < 0.0) { return Rate(k * a, k, 0.0, reactant, reactant); }
  let partner = u32(common_tables[COMMON_PARTNERS + reaction]);
  let b = concentration(member, cell_at(partner, shell, ring));
  // Two undershoots must not react as if they were there.
  return Rate(select(k * a * b, 0.0, max(a, b) < 0.0), k * max(b, 0.0), k * max(a, 0.0), reactant, partner);
}

fn yield_of(reaction: u32, species: u32) -> real {
  return common_tables[COMMON_YIELDS + reaction * SPECIES + species];
}

fn production(member: Member, species: u32, shell: u32, ring: u32) -> real {
  var sum: real = 0.0;
  for (var reaction = 0u; reaction < REACTIONS; reaction++) {
    let made = yield_of(reaction, species);
    if (made != 0.0) { sum += made * rate_of(member, reaction, shell, ring).value; }
  }
  return sum;
}
