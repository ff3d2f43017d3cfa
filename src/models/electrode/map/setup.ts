/** The grid and the pace of a disk or band on the conformal map. */
import type { Accuracy } from "../../../scene/fields.ts";
import type { Experiment } from "../experiment.ts";

import { diffusivitiesOf, fastestRate, isLinear } from "../mechanism.ts";
import { type Join, joinsOf, type Pace, shortestTime } from "../pacing.ts";
import { type Scales, scalesOf } from "../scales.ts";
import { durationOf } from "../segment.ts";

export interface MapSetup {
  scales: Scales;
  rings: number;
  shells: number;
  /** Shells are about even in mu up to `knee`, and grow from there to `reach`. */
  knee: number;
  reach: number;
  pace: Pace;
  joins: Join[];
  /** Seconds. A step is cut into sub-steps that shrink to this. */
  shortestSubstep: number;
  /** The fastest reaction in these units. */
  stiffness: number;
}

interface Preset {
  rings: number;
  /** For sweeps alone, and for runs with jumps. */
  shells: [number, number];
  sweep: number;
  growth: number;
  substep: number;
}

const presets: Record<Accuracy, Preset> = {
  draft: { rings: 8, shells: [16, 16], sweep: 0.4, growth: 0.12, substep: 4e-3 },
  standard: { rings: 16, shells: [24, 32], sweep: 0.2, growth: 0.06, substep: 1e-3 },
  fine: { rings: 32, shells: [64, 72], sweep: 0.04, growth: 0.03, substep: 2e-4 },
};
/** The presets' shells span this much of ln(1 + mu/knee). Thinner layers get more. */
const presetSpan = 4.6;
/** However slow the run, finite kinetics shape the field within a radius of the electrode. */
const widestKnee = 3;
/** A start this close to equilibrium, as a share of the largest concentration, is no jump. */
const gentleStart = 2e-4;

export function mapSetup(experiment: Experiment): MapSetup {
  const { mechanism, waveform, numerics, accuracy, refinement } = experiment;
  const preset = presets[accuracy];
  const scales = scalesOf(experiment);
  const joins = joinsOf(experiment, gentleStart);
  const diffusivities = diffusivitiesOf(mechanism);
  const stiffness = fastestRate(mechanism) * scales.time;
  const layerAfter = (seconds: number) => Math.sqrt(Math.min(...diffusivities) * seconds) / scales.length;
  const knee = Math.min(
    layerAfter(shortestTime(experiment, joins)),
    layerAfter(scales.time / stiffness) / 2,
    widestKnee,
  );
  const reach = Math.acosh(
    1 + (6 * Math.sqrt(Math.max(...diffusivities) * durationOf(waveform.segments))) / scales.length,
  );
  const wanted = preset.shells[Number(joins.includes("jump"))] * Math.max(1, Math.log1p(reach / knee) / presetSpan);
  // Second-order reactions are linearised over a step.
  const caution = refinement * (isLinear(mechanism.homogeneous) ? 1 : 2);
  const rings = numerics.rings ?? preset.rings * refinement;
  const shells = numerics.shells ?? 8 * Math.ceil(wanted / 8) * refinement;
  // The smallest cell lies at the edge, where the map shrinks lengths by hypot(mu, phi).
  const sides = [Math.PI / (2 * rings), (knee * Math.log1p(reach / knee)) / shells];
  const smallest = (scales.length * Math.hypot(...sides) * Math.min(...sides)) / 2;
  const quickest = smallest ** 2 / (8 * Math.max(...diffusivities));
  return {
    scales,
    rings,
    shells,
    knee,
    reach,
    pace: { sweep: preset.sweep / caution, growth: preset.growth / caution, shortest: 0.01 * scales.time, quickest },
    joins,
    shortestSubstep: (scales.time * Math.min(preset.substep, 1 / stiffness)) / refinement ** 2,
    stiffness,
  };
}
