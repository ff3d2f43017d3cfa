// A conduction law in discrete form: Σ W[k] q[n+1-k] = -K T_x. Written for the change ψ = q[n+1] - q[n], it is
//
//   W[0] ψ + recalled = -K T_x,    recalled = (W[0] + W[1]) q[n] + W[2] q[n-1] + ...
//
// Fourier's and Cattaneo's laws stop after q[n]. A fractional law goes on for ever: either every flux is kept (DIRECT),
// or all but the latest three are folded into a few sums, the modes, that decay at different rates (COMPRESSED).
// src/models/heat-wave/memory.ts computes the weights.
import package::line::record::{load, row_number, run, store};
import package::line::timeline::is_rough;
import package::real::real;

// How implicit the step is (θ), W[0], and W[0] + W[1].
struct Law { implicitness: real, newest: real, latest: real }

// The record holds θ and W[0] for an ordinary step, the same for a rough one, W[0] + W[1], and a lag that
// adds to W[0] once it is divided by the step.
fn load_law(me: u32, dt: real) -> Law {
  let ordinary = vec2(load(me, run.law), load(me, run.law + 1u));
  let chosen = select(ordinary, vec2(load(me, run.law + 2u), load(me, run.law + 3u)), is_rough());
  return Law(chosen.x, chosen.y + load(me, run.law + 5u) / dt, load(me, run.law + 4u));
}

// W[2], W[3], and then the further weights or those of the modes.
fn past_weight(me: u32, k: u32) -> real {
  return load(me, run.past_weights + k);
}

// What the fluxes before q[n] add, after which q[n] joins them. A face's past is q[n-1], q[n-2], and then the modes.
@if(COMPRESSED)
fn recall_older(me: u32, face: u32, flux: real) -> real {
  let past = run.past + face * run.past_length;
  let second = load(me, past);
  let third = load(me, past + 1u);
  var sum = past_weight(me, 0u) * second + past_weight(me, 1u) * third;
  for (var k = 0u; k < run.modes; k++) {
    let mode = load(me, past + 2u + k);
    sum += past_weight(me, 2u + k) * mode;
    store(me, past + 2u + k, mode + (third - load(me, run.fades + k) * mode));
  }
  store(me, past, flux);
  store(me, past + 1u, second);
  return sum;
}

// A face's past is q[0], q[1], and so on.
@if(DIRECT)
fn recall_older(me: u32, face: u32, flux: real) -> real {
  let past = run.past + face * run.past_length;
  let n = row_number - 1u;
  var sum: real = 0.0;
  for (var k = 0u; k < n; k++) { sum += past_weight(me, n - 1u - k) * load(me, past + k); }
  store(me, past + n, flux);
  return sum;
}

// To be called once a step for each face, with q[n].
fn recall(me: u32, face: u32, flux: real, law: Law) -> real {
  @if(COMPRESSED || DIRECT) return law.latest * flux + recall_older(me, face, flux);
  @else return law.latest * flux;
}
