// The exponential compact scheme, A (y' + k y - S) = B y, for constant coefficients and a constant rate of decay k.
// The (2,2) Padé step is one complex solve, with r = 3 + i√3:
//
//   y ← y - 4√3 Im x,    ((r + k dt) A - dt B) x = dt B Y + A Z,    Z = dt (S - k Y)
//
// Y is y at the inner nodes. Whatever is given in time (the ends, and S) enters as its Padé mean, and at an end Z also
// loses the Padé mean of dt y'. The five stages divide the step into quarters.
import package::line::record::{Place, load, run, store};
import package::real::real;
import package::transport::equation::{Values, ON_RING, forcing, held_value, hold_ends, is_end, neighbour};

alias Complex = vec2<real>;

const ROOT_3 = 1.7320508075688772;
const R = Complex(3.0, ROOT_3);
const ONE = Complex(1.0, 0.0);

// The outer entries of A and of dt B, whose rows add up to 1 and 0, and k dt.
struct Operator { a: vec2<real>, b: vec2<real>, decay: real }

fn times(a: Complex, b: Complex) -> Complex {
  return Complex(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn reciprocal(a: Complex) -> Complex {
  return Complex(a.x, -a.y) * (1.0 / dot(a, a));
}

fn load_complex(me: u32, array_start: u32, i: u32) -> Complex {
  return Complex(load(me, array_start + 2u * i), load(me, array_start + 2u * i + 1u));
}

fn store_complex(me: u32, array_start: u32, i: u32, value: Complex) {
  store(me, array_start + 2u * i, value.x);
  store(me, array_start + 2u * i + 1u, value.y);
}

fn pade_mean(start: real, middle: real, end: real) -> Complex {
  return ONE * ((start + 4.0 * middle + end) / 6.0) + R * ((start - end) / 12.0);
}

fn mean_source(me: u32, i: u32) -> Complex {
  let none = Values(0.0);
  return pade_mean(forcing(Place(me, 0u, 2u * i, 0u), none), forcing(Place(me, 0u, 2u * i, 2u), none), forcing(Place(me, 0u, 2u * i, 4u), none));
}

// Stores Y and Z. The slopes of an end's value are those of the quartic through its five stages.
fn prepare_node(me: u32, i: u32, decay: real, dt: real) {
  let y = load(me, run.fields + i);
  var level = ONE * y;
  var drive = dt * mean_source(me, i);
  if (is_end(i)) {
    var g: array<real, 5>;
    for (var stage = 0u; stage < 5u; stage++) { g[stage] = held_value(me, 0u, i, stage); }
    let slope_drop = (64.0 * (g[1] - g[2] + g[3] - g[2]) - 28.0 * (g[0] - g[2] + g[4] - g[2])) / 3.0;
    level = pade_mean(g[0], g[2], g[4]);
    drive -= ONE * (g[4] - y) + R * (slope_drop / 12.0);
  }
  store_complex(me, run.levels, i, level);
  store_complex(me, run.drives, i, drive - decay * level);
}

// The outer entries of a row of A or B, times the differences from node i to its neighbours.
fn outer_sum(me: u32, array_start: u32, i: u32, entries: vec2<real>) -> Complex {
  let own = load_complex(me, array_start, i);
  let before = load_complex(me, array_start, neighbour(i, -1)) - own;
  return entries.x * before + entries.y * (load_complex(me, array_start, neighbour(i, 1)) - own);
}

fn right_side(me: u32, i: u32, op: Operator) -> Complex {
  return outer_sum(me, run.levels, i, op.b) + outer_sum(me, run.drives, i, op.a) + load_complex(me, run.drives, i);
}

// As tridiagonal::row::Row, in complex numbers.
struct ComplexRow { before: Complex, after: Complex, excess: Complex }

// Leaves x[i] = offset + last_share x[0] at the nodes between the ends. On a ring both ends are x[0]; otherwise they are 0.
fn solve_inner_rows(me: u32, row: ComplexRow, op: Operator) {
  var slack = ONE;
  var offset = Complex(0.0);
  var share = ONE;
  for (var i = 1u; i < run.cells; i++) {
    let excess = row.excess + times(row.before, slack);
    let inverse = reciprocal(excess + row.after);
    slack = times(excess, inverse);
    offset = times(right_side(me, i, op) + times(row.before, offset), inverse);
    store_complex(me, run.weights, i, times(row.after, inverse));
    store_complex(me, run.offsets, i, offset);
    if (ON_RING) {
      share = times(times(row.before, share), inverse);
      store_complex(me, run.last_shares, i, share);
    }
  }
  offset = Complex(0.0);
  share = ONE;
  for (var i = run.cells - 1u; i > 0u; i--) {
    let weight = load_complex(me, run.weights, i);
    offset = load_complex(me, run.offsets, i) + times(weight, offset);
    store_complex(me, run.offsets, i, offset);
    if (ON_RING) {
      share = load_complex(me, run.last_shares, i) + times(weight, share);
      store_complex(me, run.last_shares, i, share);
    }
  }
}

fn pull_on_seam(me: u32, array_start: u32, row: ComplexRow) -> Complex {
  return times(row.before, load_complex(me, array_start, run.cells - 1u)) + times(row.after, load_complex(me, array_start, 1u));
}

// Solves the row of node 0, and finishes the others.
fn close_ring(me: u32, row: ComplexRow, op: Operator) {
  let diagonal = row.before + row.after + row.excess - pull_on_seam(me, run.last_shares, row);
  let seam = times(right_side(me, 0u, op) + pull_on_seam(me, run.offsets, row), reciprocal(diagonal));
  store_complex(me, run.offsets, 0u, seam);
  for (var i = 1u; i < run.cells; i++) {
    store_complex(me, run.offsets, i, load_complex(me, run.offsets, i) + times(load_complex(me, run.last_shares, i), seam));
  }
}

fn take_step(me: u32, dt: real) {
  let op = Operator(load_complex(me, run.coefficients, 0u), dt * load_complex(me, run.coefficients, 1u), dt * load(me, run.coefficients + 4u));
  let shift = R + ONE * op.decay;
  let row = ComplexRow(ONE * op.b.x - shift * op.a.x, ONE * op.b.y - shift * op.a.y, shift);
  for (var i = 0u; i < run.nodes; i++) { prepare_node(me, i, op.decay, dt); }
  solve_inner_rows(me, row, op);
  if (ON_RING) { close_ring(me, row, op); }
  for (var i = 0u; i < run.nodes; i++) {
    store(me, run.fields + i, load(me, run.fields + i) - 4.0 * ROOT_3 * load_complex(me, run.offsets, i).y);
  }
  hold_ends(me, run.fields, 4u);
}
