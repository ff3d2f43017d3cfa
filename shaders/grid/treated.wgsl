// A hopscotch θ stage with the treatments of -K T and -σ T⁴ that Askar et al. (2022) compare. hopscotch.wgsl has the
// best of them, and is faster.
import constants::{
  AVERAGE, CONVECTION, CONVECTION_SHARE, EXPLICIT, FIELD_RADIANCE, PRODUCT, QUASI_EXACT, RADIATION, RADIATION_SHARE,
  TIME_AVERAGE,
};
import package::grid::inputs::temperature;
import package::grid::lattice::{Cell, above, below, bounded, cell_in, load, store};
import package::grid::network::{Links, link_pair, links_of, loss_of, supply, tally, warming};
import package::real::real;

struct Job { first: u32, colour: u32, field: u32, tau: real, implicit: real, counted: real }
@group(0) @binding(0) var<uniform> job: Job;

const CONVECTION_AFTER = CONVECTION == EXPLICIT || CONVECTION == QUASI_EXACT;
const RADIATION_AFTER = RADIATION == EXPLICIT || RADIATION == QUASI_EXACT;

// What stands for T³. At an end of the rod, the cell stands in for its missing neighbour.
fn cube(cell: Cell, member: u32, T: real, links: Links, midway: real) -> real {
  if (RADIATION == TIME_AVERAGE) { return T * T * midway; }
  if (RADIATION == AVERAGE) { return T * T * (T + links.flow / max(links.conductance, 1e-30)); }
  if (RADIATION != PRODUCT) { return T * T * T; }
  let g = link_pair(cell, 0u);
  let left = select(T, temperature(job.field, below(cell, 0u), member), g.x > 0.0);
  let right = select(T, temperature(job.field, above(cell, 0u), member), g.y > 0.0);
  return left * T * right;
}

// The change that terms kept out of the stage make to its result. `decay` is K τ and `glow` is σ τ.
fn afterwards(old: real, staged: real, decay: real, glow: real) -> real {
  var change: real = 0.0;
  if (CONVECTION == EXPLICIT) { change -= decay * old; }
  if (CONVECTION == QUASI_EXACT) { change += staged * (exp(-decay) - 1.0); }
  let T = staged + change;
  if (RADIATION == EXPLICIT) { change -= glow * old * old * old * old; }
  if (RADIATION == QUASI_EXACT) { change += T * (pow(max(1.0 + 3.0 * glow * T * T * T, 1e-30), -1.0 / 3.0) - 1.0); }
  return change;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_in(job.first + id.x, job.colour, id.y);
  let own = load(job.field, cell);
  let T = temperature(job.field, cell, id.y);
  let links = links_of(job.field, cell, own);
  let gain = warming(cell, job.tau);
  let decay = gain * loss_of(cell);
  let glow = gain * load(FIELD_RADIANCE, cell);

  var drive = gain * (links.flow + supply(cell, own)) + decay * T;
  var damping = 1.0 + job.implicit * gain * links.conductance;
  let midway = T + 0.5 * drive / damping;
  if (!CONVECTION_AFTER) {
    drive -= decay * select(T, mix(midway, T, real(CONVECTION_SHARE)), RADIATION == TIME_AVERAGE);
    damping += CONVECTION_SHARE * decay;
  }
  if (!RADIATION_AFTER) {
    let rate = glow * cube(cell, id.y, T, links, midway);
    drive -= rate * T;
    damping += RADIATION_SHARE * rate;
  }
  var change = drive / damping;
  change += afterwards(T, T + change, decay, glow);
  @if(NON_NEGATIVE) { change = max(change, -T); }

  let conducted = links.flow - job.implicit * links.conductance * change;
  tally(cell, job.counted * select(0.0, change / max(gain, 1e-30) - conducted, gain > 0.0));
  store(job.field, cell, bounded(own + change));
}
