/** Evaluates the parts of expressions that depend on time alone, once for all members that agree on them. */
import { intervalOf } from "../../numerics/interpolation.ts";
import { type Curve, type Expression, fingerprint, type Values } from "../../scene/expression/expression.ts";
import { Forcing } from "../../scene/forcing/forcing.ts";
import type { Schedule, Step } from "./schedule.ts";

/** The steps that count as rough after the start, and after a jump. */
const roughSteps = 2;

class Signal {
  private readonly forcing: Forcing;
  private readonly curve: Curve;
  private readonly isBroken: boolean;
  private readonly briefest: number;
  /** In order, between two infinities. */
  private readonly jumps: number[];

  constructor(expression: Expression, scope: Values, end: number) {
    this.forcing = new Forcing(expression, scope, ["t"]);
    this.curve = this.forcing.curve("t");
    const { breaks, features, unresolved } = this.forcing.survey("t", { t: [0, end] });
    this.isBroken = this.forcing.glance({ t: [0, end * (1 + 1e-9)] }).mayBreak;
    this.briefest = unresolved ? 0 : features.reduce((least, it) => Math.min(least, it.width), Infinity);
    this.jumps = [-Infinity, ...breaks.filter((it) => it.jump).map((it) => it.at), Infinity];
  }

  /** The latest jump up to a time. */
  jumpBefore(t: number): number {
    return this.jumps[intervalOf(this.jumps, t)];
  }

  /** The signal within a step. Where samples would misjudge it, it is a straight line with the exact integral. */
  within(step: Step): Curve {
    const { forcing, curve } = this;
    const isBrief = this.briefest < 2 * step.length;
    if (!this.isBroken && !isBrief) return curve;
    const [from, to] = insideOf(step);
    const { floor, ceiling, mayBreak } = forcing.glance({ t: [from, to] });
    const inside: Curve = (t) => curve(Math.min(Math.max(t, from), to));
    if (floor === ceiling || !(mayBreak || isBrief)) return inside;
    const { value } = forcing.mean({ t: [step.start, step.start + step.length] });
    const [first, middle, last] = [from, (from + to) / 2, to].map(curve);
    if (!mayBreak && Math.abs((first + 4 * middle + last) / 6 - value) < 1e-4 * Math.abs(last - first)) return inside;
    const room = this.jumpBefore(to) > from ? 0 : 2 * Math.min(ceiling - value, value - floor);
    const rise = Math.min(Math.max(last - first, -room), room) || 0;
    return (t) => value + rise * ((t - step.start) / step.length - 0.5);
  }
}

/** Without its ends, so that a break which it lands on lies outside. */
function insideOf({ start, length }: Step): [number, number] {
  const margin = Math.min(1e-9 * length + 1e-13 * start, length / 4);
  return [start + margin, start + length - margin];
}

export class Timelines {
  /** Each member's timeline. */
  readonly indices: number[];
  /** A row holds whether its step is rough, and then each signal at each stage. */
  readonly channels: number;
  private readonly timelines: Signal[][] = [];
  private readonly stages: number[];

  constructor(scopes: Values[], signals: Expression[], stages: number[], end: number) {
    const known = new Map<string, number>();
    this.indices = scopes.map((scope) => {
      const key = signals.map((it) => fingerprint(it, scope)).join();
      const index = known.get(key) ?? this.timelines.push(signals.map((it) => new Signal(it, scope, end))) - 1;
      known.set(key, index);
      return index;
    });
    this.stages = stages;
    this.channels = 1 + signals.length * stages.length;
  }

  get count(): number {
    return this.timelines.length;
  }

  evaluate(schedule: Schedule, firstRow: number, endRow: number): Float64Array {
    const { channels, stages, count } = this;
    const values = new Float64Array((endRow - firstRow) * channels * count);
    for (let row = Math.max(firstRow, 1); row < endRow; row++) {
      const step = schedule.stepOf(row);
      const [[, to], [since]] = [insideOf(step), insideOf(schedule.stepOf(row - roughSteps))];
      for (const [timeline, signals] of this.timelines.entries()) {
        let at = (row - firstRow) * channels * count + timeline;
        values[at] = Number(row <= roughSteps || signals.some((it) => it.jumpBefore(to) > since));
        for (const signal of signals) {
          const curve = signal.within(step);
          for (const stage of stages) {
            at += count;
            values[at] = curve(step.start + stage * step.length);
          }
        }
      }
    }
    return values;
  }
}
