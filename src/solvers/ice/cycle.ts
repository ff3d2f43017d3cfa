/** The periodic temperatures of a place through its whole cycle, for models that follow the time of day. */

import { SceneProblem, show } from "../../scene/problem.ts";
import { maxSamples } from "../column/keys.ts";
import { type ColumnPlan, planColumn } from "../column/plan.ts";
import { periodicColumn } from "../column/survey.ts";
import type { Place } from "./place.ts";

/** `samples` divide each day, or the cycle where there is no day. None is kept from beyond `until`. */
export function sampledColumn(
  place: Omit<Place, "numerics">,
  depths: number[],
  samples: number,
  refinement: number,
  until = Infinity,
): ColumnPlan {
  const time = { period: place.time.period };
  const { day, duration } = planColumn(periodicColumn(place, { time }), 1).setup.span;
  if ((duration / (day ?? duration)) * samples >= maxSamples)
    throw new SceneProblem(
      "body",
      `has ${show(duration / (day ?? duration))} days in its cycle, too many to sample ${samples} times each. Lower accuracy, or give an orbit without eccentricity and obliquity.`,
    );
  const interval = (day ?? duration) / samples;
  const needed = Math.ceil(until / interval) + 2;
  const times = needed * interval < duration ? Array.from({ length: needed }, (_, i) => i * interval) : undefined;
  const output = { depths, samplesPerDay: samples, ...(times ? { times } : { interval }) };
  return planColumn(periodicColumn(place, { time, output }), refinement);
}

/** The temperature at one of the column's depths, linear between its samples, at any time. */
export function cycleOf(
  { setup, config }: ColumnPlan,
  temperatures: Float64Array,
): (t: number, depth: number) => number {
  const { times, duration } = setup.span;
  const depths = config.output.depths.length;
  return (t, depth) => {
    const position = Math.min((t % duration) / times[1], times.length - 1 - 1e-9);
    const at = Math.floor(position) * depths + depth;
    return temperatures[at] + (position % 1) * (temperatures[at + depths] - temperatures[at]);
  };
}
