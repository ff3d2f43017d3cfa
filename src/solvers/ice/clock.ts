/** Steps that end on every output time and every jump of the inputs, and shorten within their pulses and cycles. */
import { evenlySpaced, intervalOf } from "../../numerics/interpolation.ts";
import type { Box, Forcing } from "../../scene/forcing/forcing.ts";

export interface Pacing {
  /** The run is the range of `t`. */
  box: Box;
  intervals: number;
  longest: number;
  stepsPerCycle: number;
  /** Each stretch has a multiple of this many steps, before it is refined. */
  multiple: number;
}

export class Clock {
  /** The steps taken by each output time. */
  readonly outputs: number[] = [0];
  readonly steps: number;
  /** The fewest steps in any stretch, before it is refined. */
  readonly fewest: number = Infinity;
  readonly doubt: string | undefined;
  /** The ends of the stretches of even steps, and the steps taken by each. */
  private readonly knots: number[];
  private readonly taken = [0];

  constructor(inputs: [key: string, forcing: Forcing][], pacing: Pacing, refinement: number) {
    const { box, intervals, longest, stepsPerCycle, multiple } = pacing;
    const [start, end] = box.t;
    const interval = (end - start) / intervals;
    const surveys = inputs.map(([key, it]) => ({ key, ...it.survey("t", box) }));
    const stepIn = ({ width }: { width: number }) => (2 * width) / stepsPerCycle;
    const quick = surveys.flatMap((it) => it.features).filter((it) => stepIn(it) < Math.min(longest, interval));
    const edges = quick.flatMap(({ from, to, width }) => (8 * width < interval ? [from, to] : []));
    const jumps = surveys.flatMap(({ breaks }) => breaks.flatMap((it) => (it.jump ? it.at : [])));
    const isOutput = (t: number) => Math.abs((t - start) / interval - Math.round((t - start) / interval)) < 1e-12;
    const times = new Set(evenlySpaced([start, end], intervals));
    const cuts = [...edges, ...jumps].filter((t) => t > start && t < end && !isOutput(t));
    const knots = [...new Set([...times, ...cuts])].sort((a, b) => a - b);
    const limits = knots.map(() => longest);
    for (const it of quick)
      for (let i = intervalOf(knots, Math.max(it.from, start)); knots[i] < it.to; i++)
        limits[i] = Math.min(limits[i], stepIn(it));
    for (let i = 1; i < knots.length; i++) {
      const count = multiple * Math.max(1, Math.ceil((knots[i] - knots[i - 1]) / limits[i - 1] / multiple - 1e-6));
      this.fewest = Math.min(this.fewest, count);
      this.taken.push(this.taken[i - 1] + Math.ceil(count * refinement));
      if (times.has(knots[i])) this.outputs.push(this.taken[i]);
    }
    this.knots = knots;
    this.steps = this.taken[knots.length - 1];
    const unseen = surveys.find((it) => it.unresolved)?.key;
    this.doubt =
      unseen && `${unseen} has more detail than can be searched for pulses. Simplify it, or shorten the run.`;
  }

  /** Clocks with the same key reach their outputs together. */
  get key(): string {
    const { outputs, steps } = this;
    return outputs.every((it, i) => it === i * outputs[1]) ? String(steps) : outputs.join(" ");
  }

  timeAfter(steps: number): number {
    const { knots, taken } = this;
    const i = Math.min(intervalOf(taken, steps), taken.length - 2);
    return knots[i] + ((knots[i + 1] - knots[i]) * (steps - taken[i])) / (taken[i + 1] - taken[i]);
  }
}
