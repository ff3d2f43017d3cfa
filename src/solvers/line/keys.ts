/** The keys that one-dimensional models share, and the coordinates that follow from them. */

import * as z from "zod";
import { largestGap } from "../../accuracy/comparison.ts";
import { atTimes, listedUnder, type Measuring } from "../../contract/measuring.ts";
import type { Layout, Promised } from "../../contract/model.ts";
import { evenlySpaced } from "../../numerics/interpolation.ts";
import type { Coordinate } from "../../result/result.ts";
import { intervalsIn } from "../../run/intervals.ts";
import { check, count, listOf, quantity, section } from "../../scene/fields.ts";
import { SceneProblem, show } from "../../scene/problem.ts";

export const maxCells = 100_000;
export const maxSteps = 1e9;
const maxOutputs = 100_000;
const maxValues = 2 ** 24;

export const lineKeys = {
  domain: z
    .strictObject({ x: z.array(quantity("m")).length(2).describe("The two ends, xMin and xMax.") })
    .describe("The line's extent."),
  time: z
    .strictObject({ duration: quantity("s", { above: 0 }).describe("Of the run.") })
    .describe("How long the run lasts."),
  output: section("What is reported.", {
    times: listOf(quantity("s", { min: 0 }), 1, maxOutputs)
      .optional()
      .describe("When to report. By default, at even times."),
    interval: quantity("s", { above: 0 }).optional().describe("Gives times at every multiple of this."),
    positions: listOf(quantity("m"), 1, maxOutputs).optional().describe("Where to report. By default, evenly."),
    points: count(2, maxOutputs + 1)
      .optional()
      .describe("Gives this many positions, evenly spaced from end to end."),
  }),
};

export const lineMeasuring: Measuring = {
  steering: { time: atTimes, x: listedUnder("positions", "m", 1000, "points") },
};

export const resolutionKeys = {
  cells: count(6, maxCells).optional().describe("Equal intervals from end to end. By default, from the accuracy."),
  step: quantity("s", { above: 0 }).optional().describe("In time. By default, from the accuracy."),
  steps: count(1, maxSteps).optional().describe("Sets the step, as a share of the duration."),
  check,
  allowUnstable: z.boolean().default(false).describe("Runs a step beyond the scheme's limit, to study the scheme."),
};

export type LineConfig = z.output<z.ZodObject<typeof lineKeys>>;
export type ResolutionConfig = z.output<z.ZodObject<typeof resolutionKeys>>;

export function domainOf({ domain }: LineConfig): [number, number] {
  const [from, to] = domain.x;
  if (to > from) return [from, to];
  throw new SceneProblem("domain.x", `runs from ${show(from)} m to ${show(to)} m. Put the lower end first.`);
}

/** Values that are out of range by rounding alone are moved in. */
function checkedList(key: string, values: number[], [from, to]: readonly [number, number], unit: string): number[] {
  const slack = 1e-12 * (to - from);
  return values.map((value, i) => {
    const place = ["output", key, i];
    if (value < from - slack || value > to + slack) {
      const span = key === "times" ? "time.duration" : "domain.x";
      throw new SceneProblem(
        place,
        `is ${show(value)} ${unit}, outside ${show(from)} to ${show(to)} ${unit}. Remove it, or extend ${span}.`,
      );
    }
    if (value <= values[i - 1])
      throw new SceneProblem(place, `is not above the one before. List the ${key} in rising order.`);
    return Math.min(Math.max(value, from), to);
  });
}

function timesOf({ time: { duration }, output: { times, interval } }: LineConfig, intervals: number): number[] {
  if (!interval)
    return times ? checkedList("times", times, [0, duration], "s") : evenlySpaced([0, duration], intervals);
  const whole = intervalsIn(duration, interval, times);
  if (whole >= 1 && whole <= maxOutputs) return evenlySpaced([0, Math.min(whole * interval, duration)], whole);
  throw new SceneProblem(
    "output.interval",
    `fits ${show(whole)} times into the duration. Make that from 1 to ${maxOutputs}.`,
  );
}

function positionsOf(config: LineConfig, intervals: number): number[] {
  const { positions, points } = config.output;
  if (positions && points)
    throw new SceneProblem("output.points", "is given beside output.positions. Keep one of the two.");
  const domain = domainOf(config);
  return positions
    ? checkedList("positions", positions, domain, "m")
    : evenlySpaced(domain, points ? points - 1 : intervals);
}

export interface Sampling {
  times: number[];
  positions: number[];
}

/** `intervals` divide the duration and the domain where the scene lists no outputs. */
export function samplingOf(config: LineConfig, intervals: { time: number; x: number }): Sampling {
  const [times, positions] = [timesOf(config, intervals.time), positionsOf(config, intervals.x)];
  if (times.length * positions.length <= maxValues) return { times, positions };
  throw new SceneProblem(
    "output",
    `asks for ${times.length} times at ${positions.length} positions, and the limit is ${maxValues} values. Ask for fewer of either.`,
  );
}

/** A discontinuity is a rise by this share of the range between two outputs, and this many times those two further on. */
const jump = { share: 0.05, contrast: 3 };
/** A profile of fewer outputs cannot tell a discontinuity from a slope. */
const profileOutputs = 50;

/** What is promised of a field. Where it may hold discontinuities, no grid is right at the outputs beside them. */
export function fieldPromise({ positions }: Sampling, tolerance: number, mayJump = false): Promised {
  const gap = (coarse: ArrayLike<number>, fine: ArrayLike<number>) => {
    const sorted = Float64Array.from(fine).sort();
    const range = sorted[sorted.length - 1] - sorted[0];
    const rise = (k: number) => ((k + 1) % positions.length && Math.abs(fine[k + 1] - fine[k])) || 0;
    const isJump = (k: number) =>
      rise(k) > Math.max(jump.share * range, jump.contrast * rise(k - 2), jump.contrast * rise(k + 2));
    return largestGap(coarse, fine, (i) => [i - 2, i - 1, i, i + 1].some(isJump));
  };
  return { tolerance, relative: "range", gap: mayJump && positions.length >= profileOutputs ? gap : undefined };
}

/** A slope is allowed ten times the error of its field. At time zero it may be infinite. */
export function slopePromise({ times }: Sampling, tolerance: number): Promised {
  const gap = (coarse: ArrayLike<number>, fine: ArrayLike<number>) =>
    largestGap(coarse, fine, (i) => times[Math.floor((i * times.length) / fine.length)] === 0);
  return { tolerance: 10 * tolerance, relative: "size", gap };
}

/** A model's variables on the time and x axes, followed by those that tell how each member was resolved. */
export function lineLayout({ times, positions }: Sampling, variables: Layout["variables"]): Layout {
  const axis = (values: number[], units: string, description: string): Coordinate => ({
    values: Float64Array.from(values),
    units,
    description,
  });
  const single = (units: string, description: string) => ({
    dimensions: [],
    units,
    description,
    tolerance: "diagnostic" as const,
  });
  return {
    dimensions: { time: axis(times, "s", "time"), x: axis(positions, "m", "position") },
    variables: {
      ...variables,
      cells: single("1", "cells used"),
      time_step: single("s", "step used"),
    },
  };
}
