// The tridiagonal solves of a step, by one invocation.
import constants::{SPECIES, RINGS, SHELLS};
import package::electrode::equations::{angular_balance, arc_at, inflow, radial_balance, spoke_at};
import package::electrode::records::{Member, add_concentration, cell_at, set_change};
import package::electrode::surface::{first_change, offsets, responses};
import package::real::real;
import package::tridiagonal::row::Row;
import package::tridiagonal::thomas::{FIRST_PIVOT, factor, substitute};

// After elimination a cell reads x = offset + weight · its neighbour's x.
struct Eliminated { offset: real, weight: real }

var<private> arc_cells: array<Eliminated, RINGS>;
var<private> ring_cells: array<Eliminated, SPECIES * SHELLS>;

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
      arc_cells[ring] = Eliminated(x, pivot.weight);
    }
    for (var ring = u32(RINGS); ring > 0u; ring--) {
      x = substitute(arc_cells[ring - 1u].offset, arc_cells[ring - 1u].weight, x);
      set_change(member, first + ring - 1u, x);
    }
  }
}

// From the outside inwards, so that the species meet only at the electrode.
fn eliminate_ring(member: Member, ring: u32, rate: real) {
  for (var s = 0u; s < SPECIES; s++) {
    let spoke = spoke_at(member, s, ring, rate);
    var pivot = FIRST_PIVOT;
    var offset: real = 0.0;
    for (var shell = SHELLS - 1u; shell > 0u; shell--) {
      let balance = radial_balance(member, spoke, shell);
      pivot = factor(balance.row, pivot);
      offset = (balance.rhs + balance.row.before * offset) * pivot.inverse;
      ring_cells[s * SHELLS + shell] = Eliminated(offset, pivot.weight);
    }
    let first = radial_balance(member, spoke, 0u);
    let response = factor(Row(first.row.before, 0.0, first.row.excess), pivot).inverse;
    responses[s * SPECIES + s] = response * spoke.feeding;
    offsets[s] = (first.rhs + first.row.before * offset - spoke.feeding * inflow(member, s, ring)) * response;
  }
}

fn substitute_ring(member: Member, ring: u32) {
  for (var s = 0u; s < SPECIES; s++) {
    var x = first_change(s);
    add_concentration(member, cell_at(s, 0u, ring), x);
    for (var shell = 1u; shell < SHELLS; shell++) {
      let cell = ring_cells[s * SHELLS + shell];
      x = substitute(cell.offset, cell.weight, x);
      add_concentration(member, cell_at(s, shell, ring), x);
    }
  }
}
