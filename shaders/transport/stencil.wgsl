// Dehghan's two-level schemes: the change at a node is a weighted sum over five nodes. The host gives each field three
// rows of weights: for the node beside xMin, for the inner nodes, and for the node beside xMax.
import constants::FIELDS;
import package::line::record::{Place, load, run, store};
import package::real::real;
import package::transport::equation::{ON_RING, apply_changes, entry, forcing, hold_ends, neighbour, own_value, values_at};

fn first_weight(field: u32, i: u32) -> u32 {
  let row = select(1u + u32(i + 1u >= run.cells) - u32(i <= 1u), 1u, ON_RING);
  return run.stencils + 5u * (3u * field + row);
}

fn change_at(me: u32, field: u32, i: u32, dt: real) -> real {
  let u = values_at(me, run.fields, i);
  var change = dt * forcing(Place(me, field, 2u * i, 0u), u);
  for (var k = 0u; k < 5u; k++) {
    let other = load(me, entry(run.fields, field, neighbour(i, i32(k) - 2)));
    change += load(me, first_weight(field, i) + k) * (other - own_value(u, field));
  }
  return change;
}

fn take_step(me: u32, dt: real) {
  hold_ends(me, run.fields, 0u);
  for (var field = 0u; field < FIELDS; field++) {
    for (var i = 0u; i < run.nodes; i++) { store(me, entry(run.changes, field, i), change_at(me, field, i, dt)); }
  }
  apply_changes(me, run.changes);
  hold_ends(me, run.fields, 1u);
}
