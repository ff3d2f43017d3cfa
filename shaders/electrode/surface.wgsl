// The electron transfers on one ring, once its radial line has been eliminated down to the first shell.
import constants::{SPECIES, TRANSFERS, RINGS, OWN_INFLOWS, ROW_RESISTANCES, ROW_FORWARD, ROW_BACKWARD};
import constants::{COMMON_AREAS, COMMON_OXIDISED, COMMON_REDUCED, COMMON_ELECTRONS};
import package::electrode::geometry::{diffusivity, ring_width, shell_link};
import package::electrode::records::{Member, add_current, cell_at, common_tables, concentration, scheduled, set_own};
import package::real::real;

// The first shell changes by offsets + responses · inflows.
var<private> offsets: array<real, SPECIES>;
var<private> responses: array<real, SPECIES * SPECIES>;
var<private> inflows: array<real, SPECIES>;

var<private> laws: array<real, TRANSFERS * TRANSFERS>;
var<private> flows: array<real, TRANSFERS>;

fn oxidised(transfer: u32) -> u32 {
  return u32(common_tables[COMMON_OXIDISED + transfer]);
}

fn reduced(transfer: u32) -> u32 {
  return u32(common_tables[COMMON_REDUCED + transfer]);
}

// How far a species falls at the electrode for a unit flow through a transfer. The first half shell adds its resistance.
fn depletion(member: Member, ring: u32, species: u32, transfer: u32) -> real {
  let consumed = real(species == oxidised(transfer)) - real(species == reduced(transfer));
  let conductance = diffusivity(member, species) * ring_width(ring) * shell_link(member, 0u);
  let row = species * SPECIES;
  return responses[row + oxidised(transfer)] - responses[row + reduced(transfer)] + consumed / conductance;
}

fn undisturbed(member: Member, ring: u32, species: u32) -> real {
  return concentration(member, cell_at(species, 0u, ring)) + offsets[species];
}

// resistance · flow / area = forward [O] - backward [R], with factors that the host has tabulated in f64.
fn write_laws(member: Member, row: u32, ring: u32) {
  for (var t = 0u; t < TRANSFERS; t++) {
    let forward = scheduled(member, row, ROW_FORWARD + t);
    let backward = scheduled(member, row, ROW_BACKWARD + t);
    for (var other = 0u; other < TRANSFERS; other++) {
      laws[t * TRANSFERS + other] =
        forward * depletion(member, ring, oxidised(t), other) - backward * depletion(member, ring, reduced(t), other);
    }
    laws[t * TRANSFERS + t] += scheduled(member, row, ROW_RESISTANCES + t) / common_tables[COMMON_AREAS + ring];
    flows[t] = forward * undisturbed(member, ring, oxidised(t)) - backward * undisturbed(member, ring, reduced(t));
  }
}

// Finds `inflows`, by Gauss-Jordan elimination.
fn solve_surface(member: Member, row: u32, ring: u32) {
  write_laws(member, row, ring);
  for (var pivot = 0u; pivot < TRANSFERS; pivot++) {
    for (var t = 0u; t < TRANSFERS; t++) {
      if (t == pivot) { continue; }
      let multiple = laws[t * TRANSFERS + pivot] / laws[pivot * TRANSFERS + pivot];
      for (var k = pivot; k < TRANSFERS; k++) { laws[t * TRANSFERS + k] -= multiple * laws[pivot * TRANSFERS + k]; }
      flows[t] -= multiple * flows[pivot];
    }
  }
  for (var s = 0u; s < SPECIES; s++) { inflows[s] = 0.0; }
  for (var t = 0u; t < TRANSFERS; t++) {
    flows[t] /= laws[t * TRANSFERS + t];
    inflows[oxidised(t)] -= flows[t];
    inflows[reduced(t)] += flows[t];
  }
}

fn first_change(species: u32) -> real {
  var sum = offsets[species];
  for (var s = 0u; s < SPECIES; s++) { sum += responses[species * SPECIES + s] * inflows[s]; }
  return sum;
}

// The current comes from the flows themselves, not from a difference of concentrations. Oxidation is positive.
fn record_surface(member: Member, row: u32, ring: u32) {
  for (var s = 0u; s < SPECIES; s++) { set_own(member, OWN_INFLOWS + s * RINGS + ring, inflows[s]); }
  var current: real = 0.0;
  for (var t = 0u; t < TRANSFERS; t++) { current -= common_tables[COMMON_ELECTRONS + t] * flows[t]; }
  add_current(member, row, ring, current);
}
