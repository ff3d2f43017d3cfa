/** Steps that end on every output time and every jump of the inputs, and shorten within their pulses and cycles. */
import { evenlySpaced, intervalOf } from "../../numerics/interpolation.ts";
import type { Box, Feature, Forcing } from "../../scene/forcing/forcing.ts";

export interface Pacing {
  /** The run is the range of `t`. */
  box: Box;
  intervals: number;
  longest: number;
  stepsPerCycle: number;
  /** Each stretch has a multiple of this many steps, before it is refined. */
  multiple: number;
}

/** The peaks and troughs among the kinks of a table, which stand out by a tenth of its range on both sides. */
function peaksAmong(kinks: number[], forcing: Forcing, box: Box): Feature[] {
  if (kinks.length === 0) return [];
  const times = [box.t[0], ...kinks, box.t[1]];
  const values = times.map(forcing.curve("t", { z: 0 }));
  const { least, most } = forcing.bounds(box);
  const height = (most - least) / 10;
  return values.flatMap((peak, i) => {
    const sign = Math.sign(peak - values[i - 1]);
    const [left, right] = [-1, 1].map((way) => {
      let j = i + way;
      while (sign * (peak - values[j]) >= 0 && sign * (peak - values[j]) <= height && sign !== 0) j += way;
      return sign * (peak - values[j]) > height ? j : Number.NaN;
    });
    if (!(right > left)) return [];
    // Many rows trace a rounded top, which is about half as wide as its pulse.
    const [span, margin] = [times[right] - times[left], right - left > 3 ? 1 : 0];
    return { from: times[left] - margin * span, to: times[right] + margin * span, width: span * (1 + margin), height };
  });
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
  /** The steps taken by each jump, or edge of a pulse. */
  private readonly cuts: number[];

  constructor(inputs: [key: string, forcing: Forcing][], pacing: Pacing, refinement: number) {
    const { box, intervals, longest, stepsPerCycle, multiple } = pacing;
    const [start, end] = box.t;
    const interval = (end - start) / intervals;
    const surveys = inputs.map(([key, forcing]) => {
      const found = forcing.survey("t", box);
      const kinks = found.breaks.flatMap((it) => (it.jump ? [] : it.at));
      return { key, ...found, features: [...found.features, ...peaksAmong(kinks, forcing, box)] };
    });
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
    const bounded = [...knots, Infinity];
    const nearest = (t: number) => this.taken[intervalOf(bounded, t + 1e-11 * interval)];
    this.cuts = [start, ...edges, ...jumps, end].map(nearest).sort((a, b) => a - b);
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

  /** The run of at most `size` steps that holds a step, and no jump. */
  groupOf(step: number, size: number): [first: number, end: number] {
    const i = intervalOf(this.cuts, step);
    const first = step - ((step - this.cuts[i]) % size);
    return [first, Math.min(first + size, this.cuts[i + 1])];
  }

  timeAfter(steps: number): number {
    const { knots, taken } = this;
    const i = Math.min(intervalOf(taken, steps), taken.length - 2);
    return knots[i] + ((knots[i + 1] - knots[i]) * (steps - taken[i])) / (taken[i + 1] - taken[i]);
  }
}
