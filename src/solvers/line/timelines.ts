/** Evaluates the parts of expressions that depend on time alone, once for all members that agree on them. */
import { type Curve, curveOf, type Expression, fingerprint, type Values } from "../../scene/expression/expression.ts";
import { meanAcrossJump } from "./curves.ts";
import type { Schedule } from "./schedule.ts";

/** The steps that count as rough after the start, and after a step with a jump. */
const roughSteps = 2;

export class Timelines {
  /** Each member's timeline. */
  readonly indices: number[];
  /** A row holds whether its step is rough, and then each signal at each stage. */
  readonly channels: number;
  private readonly timelines: Curve[][] = [];
  private readonly stages: number[];

  constructor(scopes: Values[], signals: Expression[], stages: number[]) {
    const known = new Map<string, number>();
    this.indices = scopes.map((scope) => {
      const key = signals.map((it) => fingerprint(it, scope)).join();
      const index = known.get(key) ?? this.timelines.push(signals.map((it) => curveOf(it, scope, "t"))) - 1;
      known.set(key, index);
      return index;
    });
    this.stages = stages;
    this.channels = 1 + signals.length * stages.length;
  }

  get count(): number {
    return this.timelines.length;
  }

  /** In a step where a signal jumps, every stage gets its mean, so that what it delivers does not depend on the steps. */
  evaluate(schedule: Schedule, firstRow: number, endRow: number): Float64Array {
    const { channels, stages, count } = this;
    const values = new Float64Array((endRow - firstRow) * channels * count);
    const latestJumps = new Array<number>(count).fill(0);
    for (let row = Math.max(firstRow - roughSteps, 1); row < endRow; row++) {
      const { start, length } = schedule.stepOf(row);
      for (const [timeline, signals] of this.timelines.entries()) {
        const means = signals.map((it) => meanAcrossJump(it, start, start + length));
        if (means.some((it) => it !== undefined)) latestJumps[timeline] = row;
        if (row < firstRow) continue;
        let at = (row - firstRow) * channels * count + timeline;
        values[at] = Number(row - latestJumps[timeline] <= roughSteps);
        for (const [slot, signal] of signals.entries()) {
          for (const stage of stages) {
            at += count;
            values[at] = means[slot] ?? signal(start + stage * length);
          }
        }
      }
    }
    return values;
  }
}
