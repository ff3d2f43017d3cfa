/** What the data say of each parameter at a solution, in shares of the way between its bounds. */

import { chiSquare999, student975 } from "../numerics/quantiles.ts";
import type { Evidence } from "./evidence.ts";
import { LinearModel, priorCurvature } from "./linear-model.ts";
import { isResolved, type Solution } from "./minimise.ts";
import type { Verdict } from "./verdict.ts";

export interface Uncertainty {
  /** NaN where the data leave nothing to estimate their scatter from. */
  errors: number[];
  /** Errors in half of a 95 % interval. */
  coverage: number;
  correlations: number[][];
  verdicts: Verdict[];
  /** NaN unless every sigma is given, and there are more data than parameters. */
  reducedChiSquare: number;
  /** Whether the residuals are too large for the given sigmas. */
  isPoor: boolean;
  /** For each data set, the factor by which trends in its residuals widen the errors. */
  widenings: number[];
}

/** An axis is open if its 95 % interval spans most of the cube, and it leaves open the parameters that it moves. */
const open = { reach: 0.4, share: 0.02 };
/** A second solution within this of the best's misfit lies within its 95 % contour. */
const rivalry = 4;

export function uncertaintyOf(evidence: Evidence, [best, ...others]: Solution[]): Uncertainty {
  const { point, predicted, jacobian } = best;
  const { freedom, isAbsolute, starts, measured } = evidence;
  const sigmas = evidence.sigmasFor(predicted);
  const chiSquare = evidence.chiSquare(predicted, sigmas);
  const isPoor = freedom > 0 && chiSquare > chiSquare999(freedom);
  const widenings = evidence.widenings(predicted, sigmas);
  for (const [block, widening] of widenings.entries()) {
    for (let i = starts[block]; i < starts[block + 1]; i++)
      sigmas[i] *= widening * (isPoor ? Math.sqrt(chiSquare / freedom) : 1);
  }

  const axes = new LinearModel(jacobian, measured, sigmas).axes().map((axis) => {
    const curvature = isResolved(axis, jacobian, evidence) ? axis.curvature : 0;
    return { direction: axis.direction, variance: 1 / Math.max(curvature, priorCurvature) };
  });
  const covariance = (j: number, k: number, among = axes) =>
    among.reduce((sum, it) => sum + it.variance * it.direction[j] * it.direction[k], 0);
  const errors = point.map((_, j) => Math.sqrt(covariance(j, j)));
  const coverage = student975((isAbsolute && !isPoor) || freedom < 1 ? Infinity : freedom);
  const openAxes = axes.filter((it) => coverage * Math.sqrt(it.variance) > open.reach);
  const margin = rivalry * Math.max(...widenings) ** 2;
  const rivals = others.filter((it) => evidence.misfit(it.predicted) < evidence.misfit(predicted) + margin);
  const verdictOn = (share: number, j: number): Verdict => {
    if (covariance(j, j, openAxes) > open.share ** 2) return "undetermined";
    if (share <= 0 || share >= 1) return "on a bound";
    const reach = Math.max(2 * coverage * errors[j], open.share);
    return rivals.some((it) => Math.abs(it.point[j] - share) > reach) ? "ambiguous" : "determined";
  };
  return {
    errors: isAbsolute || freedom > 0 ? errors : errors.map(() => Number.NaN),
    coverage,
    correlations: errors.map((a, j) => errors.map((b, k) => covariance(j, k) / (a * b))),
    verdicts: point.map(verdictOn),
    reducedChiSquare: isAbsolute && freedom > 0 ? chiSquare / freedom : Number.NaN,
    isPoor,
    widenings,
  };
}
