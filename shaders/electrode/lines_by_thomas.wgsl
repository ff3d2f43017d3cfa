// The tridiagonal solves of a step, by one invocation.
import constants::{SPECIES, RINGS, SHELLS, OWN_WEIGHTS};
import package::electrode::equations::{angular_balance, arc_at, inflow, radial_balance};
import package::electrode::records::{Member, add_concentration, cell_at, change, own, set_change, set_own};
import package::electrode::surface::{first_change, offsets, responses};
import package::real::real;
import package::tridiagonal::row::Row;
import package::tridiagonal::thomas::{FIRST_PIVOT, factor, substitute};

fn solve_shell(member: Member, shell: u32, rate: real) {
  for (var s = 0u; s < SPECIES; s++) {
    let arc = arc_at(member, s, shell, rate);
    let first = cell_at(s, shell, 0u);
    var pivot = FIRST_PIVOT;
    var x: real = 0.0;
    for (var ring = 0u; ring < RINGS; ring++) {
      let balance = angular_balance(member, arc, ring);
      pivot = factor(balance.row, pivot);
      x = (balance.rhs + balance.row.before * x) * pivot.inverse;
      set_change(member, first + ring, x);
      set_own(member, OWN_WEIGHTS + ring, pivot.weight);
    }
    for (var ring = RINGS - 1u; ring > 0u; ring--) {
      x = substitute(change(member, first + ring - 1u), own(member, OWN_WEIGHTS + ring - 1u), x);
      set_change(member, first + ring - 1u, x);
    }
  }
}

// From the outside inwards, so that the species meet only at the electrode.
fn eliminate_ring(member: Member, ring: u32, rate: real) {
  for (var s = 0u; s < SPECIES; s++) {
    var pivot = FIRST_PIVOT;
    var offset: real = 0.0;
    for (var shell = SHELLS - 1u; shell > 0u; shell--) {
      let balance = radial_balance(member, s, shell, ring, rate);
      pivot = factor(balance.row, pivot);
      offset = (balance.rhs + balance.row.before * offset) * pivot.inverse;
      set_change(member, cell_at(s, shell, ring), offset);
      set_own(member, OWN_WEIGHTS + s * SHELLS + shell, pivot.weight);
    }
    let first = radial_balance(member, s, 0u, ring, rate);
    let response = factor(Row(first.row.before, 0.0, first.row.excess), pivot).inverse;
    responses[s * SPECIES + s] = response;
    offsets[s] = (first.rhs + first.row.before * offset - inflow(member, s, ring)) * response;
  }
}

fn substitute_ring(member: Member, ring: u32) {
  for (var s = 0u; s < SPECIES; s++) {
    var x = first_change(s);
    add_concentration(member, cell_at(s, 0u, ring), x);
    for (var shell = 1u; shell < SHELLS; shell++) {
      let cell = cell_at(s, shell, ring);
      x = substitute(change(member, cell), own(member, OWN_WEIGHTS + s * SHELLS + shell), x);
      add_concentration(member, cell, x);
    }
  }
}
