// One system an invocation. Row i of system s lies at i * systems + s, so neighbours read neighbouring addresses.
// A long system takes several dispatches: each sweeps the rows from `first` to `end`, down or up.
import package::real::real;
import package::tridiagonal::systems::{shape, afters, excesses, values, row_at};
import package::tridiagonal::thomas::{FIRST_PIVOT, eliminate, factor, substitute};

fn eliminate_rows(system: u32) {
  var pivot = FIRST_PIVOT;
  var offset: real = 0.0;
  if (shape.first > 0u) {
    let at = (shape.first - 1u) * shape.systems + system;
    pivot.slack = excesses[at];
    offset = values[at];
  }
  for (var i = shape.first; i < shape.end; i++) {
    let at = i * shape.systems + system;
    let row = row_at(at);
    pivot = factor(row, pivot);
    offset = eliminate(values[at] * pivot.inverse, row.before * pivot.inverse, offset);
    afters[at] = pivot.weight;
    excesses[at] = pivot.slack;
    values[at] = offset;
  }
}

fn substitute_rows(system: u32) {
  var next: real = 0.0;
  if (shape.end < shape.length) { next = values[shape.end * shape.systems + system]; }
  for (var i = shape.end; i > shape.first; i--) {
    let at = (i - 1u) * shape.systems + system;
    next = substitute(values[at], afters[at], next);
    values[at] = next;
  }
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= shape.systems) { return; }
  if (shape.substituting == 0u) { eliminate_rows(id.x); } else { substitute_rows(id.x); }
}
