/** Estimates a run's error from how far it moved since the run before. */
import type { Precision } from "../../device/device.ts";
import type { Outcome } from "./march.ts";
import type { LinePlan, Output } from "./problem.ts";

export interface Change {
  /** As a share of the field's range. */
  size: number;
  x: number;
  time: number;
}

/** A field's range counts as at least this share of its size, since rounding never dies away. */
const leastRange = { f32: 1e-3, f64: 1e-10 };
/** A discontinuity is a rise by this share of the range between two outputs, and this many times those two further on. */
const jump = { share: 0.05, contrast: 3 };
/** A profile of fewer outputs cannot tell a discontinuity from a slope. */
const profileOutputs = 50;
/** The error is trusted to fall by no more than 2.5 from run to run, and taken to fall by no less than 1.5. */
const gains = { least: 1.5, assumed: 2, most: 2.5 };

function isBesideJump(profile: Float64Array, i: number, range: number): boolean {
  const rise = (k: number) => Math.abs(profile[k + 1] - profile[k]) || 0;
  const isJump = (k: number) =>
    rise(k) > Math.max(jump.share * range, jump.contrast * rise(k - 2), jump.contrast * rise(k + 2));
  return profile.length >= profileOutputs && [i - 2, i - 1, i, i + 1].some(isJump);
}

/** The largest change in any output that the accuracy is judged by, leaving out those beside a discontinuity. */
export function largestChange(
  plan: LinePlan,
  outputs: Output[],
  earlier: Float64Array,
  { samples, ranges }: Outcome,
  precision: Precision,
): Change {
  let largest = { size: 0, x: 0, time: 0 };
  const discontinuous = plan.refinement.needs.discontinuous();
  let first = 0;
  for (const time of plan.times) {
    for (const { probes, judges } of outputs) {
      const [now, before] = [samples, earlier].map((it) => it.subarray(first, first + probes.length));
      first += probes.length;
      if (judges === undefined) continue;
      const [low, high] = ranges[judges];
      const range = Math.max(high - low, leastRange[precision] * Math.max(high, -low), Number.MIN_VALUE);
      for (let i = 0; i < now.length; i++) {
        const size = Math.abs(now[i] - before[i]) / range;
        if (size > largest.size && !(discontinuous && isBesideJump(now, i, range)))
          largest = { size, x: plan.positions[i], time };
      }
    }
  }
  return largest;
}

/** The sum of all the changes still to come, if each is smaller than the last by the same factor. */
export function errorAfter(change: number, changeBefore: number): number {
  const gain = changeBefore / change || gains.assumed;
  return change / (Math.min(Math.max(gain, gains.least), gains.most) - 1);
}
