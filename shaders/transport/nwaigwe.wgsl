// Nwaigwe's semi-implicit scheme. Coefficients are taken at the old values and the new time. Diffusion and the upwind
// half of convection are implicit, and the downwind half is explicit.
import constants::FIELDS;
import generated::velocity;
import package::line::record::{Place, run};
import package::real::real;
import package::transport::equation::{
  apply_changes, carried_share, checked_diffusivity, entry, forcing, given_at_end, is_end, is_held, neighbour,
  own_value, values_at,
};
import package::transport::system::{add_row, empty_system, solve};
import package::tridiagonal::row::Row;

// The value, the diffusivity, and the parts of the velocity towards xMax and xMin.
struct Node { u: real, d: real, forward: real, backward: real }
struct Equation { row: Row, rhs: real }

fn node_at(me: u32, field: u32, i: u32) -> Node {
  let at = Place(me, field, 2u * i, 0u);
  let u = values_at(me, run.fields, i);
  let v = velocity(at, u);
  return Node(own_value(u, field), checked_diffusivity(at, u), max(v, 0.0), max(-v, 0.0));
}

// The means of the coefficients, and the rise in u.
fn face_between(left: Node, right: Node) -> Node {
  return Node(right.u - left.u, 0.5 * (left.d + right.d), 0.5 * (left.forward + right.forward), 0.5 * (left.backward + right.backward));
}

fn inner_equation(behind: Node, ahead: Node, dt: real) -> Equation {
  let diffusive = dt * run.per_spacing * run.per_spacing;
  let convective = 0.5 * dt * run.per_spacing;
  let row = Row(diffusive * behind.d + convective * behind.forward, diffusive * ahead.d + convective * ahead.backward, 1.0);
  return Equation(row, (row.after - convective * ahead.forward) * ahead.u - (row.before - convective * behind.backward) * behind.u);
}

// The half cell at an end that takes a flux. It is the inner equation with no face outside, and half the volume.
fn end_equation(i: u32, inside: Node, flux: real, dt: real) -> Equation {
  var face = inside;
  let outside = Node(0.0, 0.0, 0.0, 0.0);
  var whole: Equation;
  if (i == 0u) {
    face.forward *= carried_share(face.forward, face.d);
    whole = inner_equation(outside, face, dt);
  } else {
    face.backward *= carried_share(face.backward, face.d);
    whole = inner_equation(face, outside, dt);
  }
  return Equation(Row(2.0 * whole.row.before, 2.0 * whole.row.after, 1.0), 2.0 * (whole.rhs + flux * dt * run.per_spacing));
}

fn find_changes(me: u32, field: u32, dt: real) {
  var system = empty_system();
  var here = node_at(me, field, 0u);
  var behind = face_between(node_at(me, field, neighbour(0u, -1)), here);
  for (var i = 0u; i < run.nodes; i++) {
    let at = Place(me, field, 2u * i, 0u);
    let u = values_at(me, run.fields, i);
    let next = node_at(me, field, neighbour(i, 1));
    let ahead = face_between(here, next);
    var equation = inner_equation(behind, ahead, dt);
    if (is_end(i) && i == 0u) { equation = end_equation(i, ahead, given_at_end(at, u), dt); }
    if (is_end(i) && i == run.cells) { equation = end_equation(i, behind, given_at_end(at, u), dt); }
    equation.rhs += dt * forcing(at, u);
    if (is_held(field, i)) { equation = Equation(Row(0.0, 0.0, 1.0), given_at_end(at, u) - here.u); }
    system = add_row(me, i, equation.row, equation.rhs, system);
    here = next;
    behind = ahead;
  }
  solve(me, system, entry(run.changes, field, 0u));
}

fn take_step(me: u32, dt: real) {
  for (var field = 0u; field < FIELDS; field++) { find_changes(me, field, dt); }
  apply_changes(me, run.changes);
}
