/**
 * Gavaghan's (1998) mesh for a disk, in radii: spacings grow from the edge inwards, outwards and upwards. Nodes carry
 * the unknowns, and the last along each axis holds the bulk value.
 */
import type { Experiment } from "../experiment.ts";
import { diffusivitiesOf } from "../mechanism.ts";
import { scalesOf } from "../scales.ts";
import { durationOf, slopeOf } from "../segment.ts";

/** An operator along one axis: before (u[i−1] − u[i]) + after (u[i+1] − u[i]). */
export interface Axis {
  nodes: number[];
  before: Float64Array;
  after: Float64Array;
}

export interface Mesh {
  r: Axis;
  z: Axis;
  /** The trapezium rule's weights for the integral of r dr, for each node of the electrode. The edge is one of them. */
  weights: number[];
  /** The gradient at the wall is near (u₁ − u₀) − far (u₂ − u₀). */
  near: number;
  far: number;
}

const publishedSpacing = 8e-5;
const publishedExpansion = 1.175;

function extentOf(experiment: Experiment): { spacing: number; expansion: number; reach: number } {
  const { numerics, refinement, waveform, mechanism } = experiment;
  // The papers' steps reach 6√τ, with τ = 4Dt/a², and their sweeps half as far.
  const factor = waveform.segments.some((it) => slopeOf(it) !== 0) ? 6 : 12;
  const spacing = (numerics.spacing ?? publishedSpacing) / refinement;
  const reach =
    (factor * Math.sqrt(Math.max(...diffusivitiesOf(mechanism)) * durationOf(waveform.segments))) /
    scalesOf(experiment).length;
  return {
    spacing,
    expansion: (numerics.expansion ?? publishedExpansion) ** (1 / refinement),
    reach: Math.max(reach, 4 * spacing),
  };
}

/** The intervals along r and z, without building them. */
export function meshSize(experiment: Experiment): [r: number, z: number] {
  const { spacing, expansion, reach } = extentOf(experiment);
  const count = (distance: number) =>
    Math.ceil(
      (expansion === 1
        ? distance / spacing
        : Math.log1p((distance * (expansion - 1)) / spacing) / Math.log(expansion)) - 1e-9,
    );
  return [count(1) + count(reach), count(reach)];
}

function axisOf(nodes: number[], radial: boolean): Axis {
  const [before, after] = [new Float64Array(nodes.length), new Float64Array(nodes.length)];
  for (let i = 1; i < nodes.length - 1; i++) {
    const [left, right] = [nodes[i] - nodes[i - 1], nodes[i + 1] - nodes[i]];
    const curvature = radial ? 1 / nodes[i] : 0;
    before[i] = (2 - curvature * right) / (left * (left + right));
    after[i] = (2 + curvature * left) / (right * (left + right));
  }
  if (radial) after[0] = 4 / nodes[1] ** 2;
  return { nodes, before, after };
}

export function meshOf(experiment: Experiment): Mesh {
  const { spacing, expansion } = extentOf(experiment);
  const [across, upwards] = meshSize(experiment);
  const distances = [0];
  for (let i = 0; i < across; i++) distances.push(distances[i] + spacing * expansion ** i);
  const z = distances.slice(0, upwards + 1);
  const disk = [
    0,
    ...distances
      .slice(0, across - upwards)
      .map((it) => 1 - it)
      .reverse(),
  ];
  const [k0, k1] = [z[1], z[2] - z[1]];
  return {
    r: axisOf([...disk, ...z.slice(1).map((it) => 1 + it)], true),
    z: axisOf(z, false),
    weights: disk.map((r, i) => (r * ((disk[i + 1] ?? r) - (disk[i - 1] ?? r))) / 2),
    near: (k0 + k1) / (k0 * k1),
    far: k0 / (k1 * (k0 + k1)),
  };
}
