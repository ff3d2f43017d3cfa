/** Output times that divide a run evenly, given by their spacing or by their number. */
import { count, quantity } from "../scene/fields.ts";
import { SceneProblem, show } from "../scene/problem.ts";

const [usual, most] = [100, 100_000];

export const intervalKeys = {
  interval: quantity("s", { above: 0 }).optional().describe("Between two outputs."),
  intervals: count(1, most).prefault(usual).describe("Or how many of those the run has."),
};

/** The same member, with `intervals` set from `interval`. */
export function withIntervals<Config extends { output: { interval?: number; intervals: number } }>(
  config: Config,
  duration: number,
): Config {
  const { interval, intervals: given } = config.output;
  if (interval === undefined) return config;
  if (given !== usual) throw new SceneProblem("output.intervals", "and output.interval are both given. Keep one.");
  const intervals = Math.min(Math.max(Math.round(duration / interval), 1), most);
  if (Math.abs((intervals * interval) / duration - 1) > 1e-6)
    throw new SceneProblem(
      "output.interval",
      `must go into the run a whole number of times, up to ${most}, and goes ${show(duration / interval)} times. Change it, or give intervals: ${intervals}.`,
    );
  return { ...config, output: { ...config.output, intervals } };
}

/** How many whole intervals fit into a run, counting one that overruns it by rounding alone. */
export function intervalsIn(duration: number, interval: number, times: number[] | undefined): number {
  if (times) throw new SceneProblem("output.interval", "and output.times are both given. Keep one.");
  return Math.floor((duration * (1 + 1e-9)) / interval);
}
