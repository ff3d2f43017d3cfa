/** Estimates a run's error from how far it moved since the run before. */
import type { Outcome } from "./march.ts";
import type { LinePlan, Output } from "./problem.ts";

export interface Change {
  /** As a share of the field's range. */
  size: number;
  x: number;
  time: number;
}

/** Changes below this share of a field's size are rounding, however flat the field is. */
const noise = { f32: 1e-3, f64: 1e-10 };
/** Neighbouring outputs that differ by this share of the range have a discontinuity between them. */
const jumpShare = 0.05;
/** The error is trusted to fall by no more than 2.5 from run to run, and taken to fall by no less than 1.5. */
const gains = { least: 1.5, assumed: 2, most: 2.5 };

/** The largest change in any output that the accuracy is judged by, leaving out the outputs beside a discontinuity. */
export function largestChange(
  plan: LinePlan,
  outputs: Output[],
  earlier: Float64Array,
  { samples, ranges }: Outcome,
  precision: keyof typeof noise,
): Change {
  const largest = { size: 0, x: 0, time: 0 };
  const perTime = samples.length / plan.times.length;
  let offset = 0;
  for (const { probes, judges } of outputs) {
    const [low, high] = ranges[judges ?? 0];
    const range = Math.max(high - low, noise[precision] * Math.max(high, -low), Number.MIN_VALUE);
    const jump = plan.refinement.discontinuous && probes.length > 1 / jumpShare ? jumpShare * range : Infinity;
    for (const [row, time] of judges === undefined ? [] : plan.times.entries()) {
      const first = row * perTime + offset;
      const at = (i: number) => samples[first + Math.min(Math.max(i, 0), probes.length - 1)];
      for (let i = 0; i < probes.length; i++) {
        const size = Math.abs(at(i) - earlier[first + i]) / range;
        if (size > largest.size && Math.abs(at(i + 1) - at(i - 1)) < jump)
          Object.assign(largest, { size, x: plan.positions[i], time });
      }
    }
    offset += probes.length;
  }
  return largest;
}

/** The sum of all the changes still to come, if each is smaller than the last by the same factor. */
export function errorAfter(change: number, changeBefore: number): number {
  const gain = changeBefore / change || gains.assumed;
  return change / (Math.min(Math.max(gain, gains.least), gains.most) - 1);
}
