/**
 * A disk or band for the one-dimensional stepper. On the conformal map, r h² ∂c/∂t = D (∂/∂mu r ∂c/∂mu + ∂/∂phi r ∂c/∂phi)
 * with h = |dZ/dw|, and r = 1 for a band. Along mu there are finite volumes. Across phi there are a few rings,
 * each with its own copy of every species and reaction.
 */

import { gaussRule } from "../../../numerics/quadrature.ts";
import type { Accuracy } from "../../../scene/fields.ts";
import { boundary } from "../curve.ts";
import type { Experiment } from "../experiment.ts";
import type { Grid } from "../line/grid.ts";
import { lineSetup, resolutionOf } from "../line/setup.ts";
import { diffusivitiesOf, fastestRate, type Mechanism, type Reaction } from "../mechanism.ts";
import { shortestTime } from "../pacing.ts";
import { durationOf } from "../segment.ts";
import { measurer } from "./rings.ts";
import { rightAngle, type Shape, shapeOf, stretchAt } from "./shape.ts";

const usualRings: Record<Accuracy, number> = { draft: 4, standard: 6, fine: 10 };
/** Diffusion reaches this many √(Dt). */
const reach = 6;
/** In mu: the detail near a corner, and where the map grows as e^mu. Each is multiplied by the stretch. */
const detail = { corner: 0.15, open: 1.2 };
/** A steady field is followed until its reactions are this much faster than its diffusion, and pivots lose digits. */
const stiffest = 1e11;

export interface Outline {
  shape: Shape;
  /** Metres: the radius, or half the width. */
  length: number;
  rings: number;
  nodes: number;
  /** Of a node, or of a face between two. */
  muAt(node: number): number;
}

/** The mu at which every ring has come a distance from the electrode. Those at its edge and its rim come last. */
function reachOf(shape: Shape, distance: number): number {
  const travelled = [0, 0, 0];
  let mu = 0;
  for (let step = 1e-3 * Math.min(distance, 1); Math.min(...travelled) < distance; mu += step) {
    step = mu > shape.foot ? 1.2 * step : Math.min(1.2 * step, 0.2);
    for (const [i, phi] of [2e-3, shape.rim || 2e-3, rightAngle].entries())
      travelled[i] += step * stretchAt(shape, mu + step / 2, phi);
  }
  return mu;
}

export function outlineOf(experiment: Experiment): Outline {
  const { cell, mechanism, waveform, numerics, accuracy, refinement } = experiment;
  const length = cell.shape === "band" ? cell.width / 2 : cell.radius;
  const shape = shapeOf(cell.recess / length, cell.protrusion / length, cell.domain / length || Infinity);
  const { mouth, foot, rim } = shape;
  const { stretch, finest } = resolutionOf(experiment);
  const diffusivities = diffusivitiesOf(mechanism);
  const [slowest, duration] = [Math.min(...diffusivities), durationOf(waveform.segments)];
  const shortest = duration > 0 ? shortestTime(experiment, lineSetup(experiment).joins) : Infinity;
  const layer = Math.sqrt(slowest * Math.min(shortest, 1 / fastestRate(mechanism))) / length;
  const knee = (finest / stretch) * Math.min(layer / Math.max(stretchAt(shape, 0, rightAngle), shape.height), 1);
  const end =
    duration > 0
      ? reachOf(shape, (reach * Math.sqrt(Math.max(...diffusivities) * duration)) / length)
      : mouth + Math.min(Math.max(Math.log(stiffest * layer ** 2) / 2, 3), 8);
  const corners = [mouth, foot].filter((it) => it > 0 && it < end);
  const near = (mu: number, corner: number) => Math.asinh((mu - corner) / detail.corner) / 2;
  const density = (mu: number) =>
    corners.reduce((sum, it) => sum + near(mu, it) - near(0, it), Math.log1p(mu / knee)) +
    (Math.min(Math.max(mu, mouth), foot) - mouth) / detail.open;
  const intervals = Math.max(Math.ceil(density(end) / stretch), 4);
  const muAt = (node: number) => {
    const wanted = (density(end) * Math.min(Math.max(node, 0), intervals)) / intervals;
    const at = (it: number) => knee * Math.expm1(it);
    return node > 0 ? at(boundary(0, Math.log1p(end / knee), (it) => density(at(it)) < wanted, 44)) : 0;
  };
  // A slow species has a narrow layer round the edge, beside the wide one of a quick species.
  const unlike = Math.min(1 + Math.log10(Math.max(...diffusivities) / slowest) / 2, 2);
  const rings =
    usualRings[accuracy] * Math.max(unlike, rim > 0 ? 2 : corners.length > 0 ? 1.3 : 1) * Math.sqrt(refinement);
  return { shape, length, rings: numerics.rings ?? Math.max(Math.round(rings), 2), nodes: intervals + 1, muAt };
}

/** Every ring's copy of the species and reactions. Those that diffuse still come first. */
export function inRings(mechanism: Mechanism, rings: number): Mechanism {
  const { species, diffusing } = mechanism;
  const each = <T>(copy: (ring: number) => T[]) => Array.from({ length: rings }, (_, ring) => copy(ring)).flat();
  const moved = <T extends Reaction>(reactions: T[]) =>
    each((ring) => {
      const place = (s: number) =>
        s < diffusing ? ring * diffusing + s : (rings - 1) * diffusing + ring * (species.length - diffusing) + s;
      return reactions.map((it) => ({ ...it, reactants: it.reactants.map(place), products: it.products.map(place) }));
    });
  return {
    ...mechanism,
    species: [...each(() => species.slice(0, diffusing)), ...each(() => species.slice(diffusing))],
    diffusing: rings * diffusing,
    homogeneous: moved(mechanism.homogeneous),
    surface: moved(mechanism.surface),
  };
}

export function ringGridOf(experiment: Experiment, outline: Outline, { species, diffusing }: Mechanism): Grid {
  const { length, rings, nodes, muAt } = outline;
  const measure = measurer(outline.shape, rings, experiment.cell.shape === "band");
  /** The integral along mu of a value for each ring. Near the wall's foot the volume is singular. */
  const over = (from: number, to: number, part: (at: ReturnType<typeof measure>) => number[]) => {
    const { foot } = outline.shape;
    const crowded = [-0.2, -0.04, -0.008, 0, 0.008, 0.04, 0.2].map((it) => foot + it * detail.corner);
    const { places, weights } = gaussRule(2, [from, ...crowded.filter((it) => it > from && it < to), to]);
    const parts = places.map((it) => part(measure(it)));
    return parts[0].map((_, i) => parts.reduce((sum, it, q) => sum + weights[q] * it[i], 0));
  };
  const isSteady = experiment.waveform.isSteady;
  const mus = Float64Array.from({ length: nodes }, (_, node) => muAt(node));
  const [conductances, areas, volumes] = [0, 1, 2].map(measure(0).moment);
  // With this much more volume, a thin layer on each ring is exactly planar.
  const surplus = areas.map((area, i) => area ** 2 / conductances[i] - volumes[i]);
  const size = rings * diffusing;
  const [before, after] = [new Float64Array(nodes * size), new Float64Array(nodes * size)];
  const [uptake, across] = [new Float64Array(size), new Float64Array(nodes * rings * rings)];
  let inward = new Array<number>(rings).fill(0);
  for (let node = 0; node < nodes; node++) {
    const [from, to] = [muAt(node - 0.5), muAt(node + 0.5)];
    const sums = over(from, to, (it) => [...it.moment(2), ...it.couplings()]);
    const resistances =
      node < nodes - 1 ? over(mus[node], mus[node + 1], (it) => it.moment(0).map((own) => 1 / own)) : [];
    // Beyond the last node of a steady field, r grows as e^mu all the way to infinity.
    const beyond = isSteady && node === nodes - 2 ? measure(mus[node + 1]).moment(0) : undefined;
    const outward = inward.map((_, i) => 1 / (resistances[i] + (beyond ? 1 / beyond[i] : 0)) || 0);
    for (let i = 0; i < rings; i++) {
      const volume =
        (sums[i] + (to - from) * surplus[i] * Math.min(((to - from) * volumes[i]) / sums[i], 1)) * length ** 2;
      for (let j = 0; j < rings; j++) across[(node * rings + i) * rings + j] = sums[rings * (i + 1) + j] / volume;
      for (let s = 0, k = node * size + i * diffusing; s < diffusing; s++, k++) {
        before[k] = (species[s].diffusivity * inward[i]) / volume;
        after[k] = (species[s].diffusivity * outward[i]) / volume;
        if (node === 0) uptake[k] = (areas[i] * length) / volume;
      }
    }
    inward = outward;
  }
  const capacity = new Float64Array(nodes).fill(1);
  if (isSteady) capacity[nodes - 1] = 1e40;
  const whole = areas.reduce((a, b) => a + b);
  return { positions: [mus], before, after, capacity, uptake, across, shares: areas.map((it) => it / whole) };
}
