// The tridiagonal solves of a step by a workgroup, with the functions of lines_by_thomas.wgsl. A radial line is reduced
// with its first shell as the outside unknown. Rows beyond a line's end are idle.
import constants::{SPECIES, RINGS, SHELLS, ROWS, TEAM, OWN_WEIGHTS};
import package::electrode::equations::{angular_balance, arc_at, inflow, radial_balance, spoke_at};
import package::electrode::records::{Member, add_concentration, cell_at, change, own, set_change, set_own};
import package::electrode::surface::{first_change, offsets, responses};
import package::electrode::team::{rank, synchronise};
import package::real::real;
import package::tridiagonal::cyclic_reduction::{reduce_equations, reduced_pivot, reduced_solution, set_equation};
import package::tridiagonal::row::Row;
import package::tridiagonal::thomas::substitute;

const IDLE = Row(0.0, 0.0, 1.0);

fn solve_shell(member: Member, shell: u32, rate: real) {
  for (var s = 0u; s < SPECIES; s++) {
    let arc = arc_at(member, s, shell, rate);
    for (var i = rank; i < ROWS; i += TEAM) {
      if (i < RINGS) {
        let balance = angular_balance(member, arc, i);
        set_equation(i, balance.row, balance.rhs);
      } else {
        set_equation(i, IDLE, 0.0);
      }
    }
    reduce_equations(rank);
    for (var i = rank; i < RINGS; i += TEAM) { set_change(member, cell_at(s, shell, i), reduced_solution(i, 0.0)); }
    synchronise();
  }
}

fn eliminate_ring(member: Member, ring: u32, rate: real) {
  for (var s = 0u; s < SPECIES; s++) {
    let spoke = spoke_at(member, s, ring, rate);
    for (var i = rank; i < ROWS; i += TEAM) {
      if (i + 1u < SHELLS) {
        let balance = radial_balance(member, spoke, i + 1u);
        set_equation(i, Row(balance.row.after, balance.row.before, balance.row.excess), balance.rhs);
      } else {
        set_equation(i, IDLE, 0.0);
      }
    }
    reduce_equations(rank);
    for (var shell = rank + 1u; shell < SHELLS; shell += TEAM) {
      set_change(member, cell_at(s, shell, ring), reduced_solution(shell - 1u, 0.0));
      set_own(member, OWN_WEIGHTS + s * SHELLS + shell, reduced_pivot(shell - 1u).weight);
    }
    let first = radial_balance(member, spoke, 0u);
    let response = 1.0 / (first.row.excess + first.row.before * reduced_pivot(0u).slack);
    responses[s * SPECIES + s] = response * spoke.feeding;
    let rhs = first.rhs + first.row.before * reduced_solution(0u, 0.0);
    offsets[s] = (rhs - spoke.feeding * inflow(member, s, ring)) * response;
    synchronise();
  }
}

fn substitute_ring(member: Member, ring: u32) {
  for (var s = 0u; s < SPECIES; s++) {
    let first = first_change(s);
    if (rank == 0u) { add_concentration(member, cell_at(s, 0u, ring), first); }
    for (var shell = rank + 1u; shell < SHELLS; shell += TEAM) {
      let cell = cell_at(s, shell, ring);
      let weight = own(member, OWN_WEIGHTS + s * SHELLS + shell);
      add_concentration(member, cell, substitute(change(member, cell), weight, first));
    }
  }
}
