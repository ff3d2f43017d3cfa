/** The steps of a run, and which of them the outputs are taken from. Row 0 is the start, and row n ends the nth step. */
import { intervalOf } from "../../numerics/interpolation.ts";

export interface Step {
  start: number;
  length: number;
}

/** A share of one output time's values. */
export interface Contribution {
  time: number;
  weight: number;
}

/**
 * Even steps are all equal, and outputs are interpolated between them. Otherwise a step is shortened to land on each
 * output and each restart, which is a time at which something jumps. After a restart the steps grow from very short.
 */
export type Pacing = "even" | { restarts: number[]; resolvesEarlyOutputs: boolean };

const rounding = 1e-9;
/** After a restart, the first step as a share of a whole one. Later ones are a share of the time since. */
const easing = { first: 1 / 256, later: 1 / 4 };
/** An output is resolved if at least this share of the run's steps lead to it from the latest restart. */
const earlyShare = 1 / 16;

export class Schedule {
  readonly outputs = new Map<number, Contribution[]>();
  /** Runs of equal steps, of which the last may be cut short, and the row before the first of each. */
  private readonly stretches: { start: number; end: number; step: number }[] = [];
  private readonly rowsBefore = [0];

  constructor(times: number[], step: number, pacing: Pacing) {
    if (pacing === "even") this.stepEvenly(times, step);
    else this.landOn(times, step, pacing.restarts, pacing.resolvesEarlyOutputs);
  }

  /** The last row. */
  get steps(): number {
    return this.rowsBefore[this.stretches.length];
  }

  stepOf(row: number): Step {
    if (row < 1) return { start: 0, length: 0 };
    const index = intervalOf(this.rowsBefore, row - 1);
    const { start, end, step } = this.stretches[index];
    const from = start + (row - 1 - this.rowsBefore[index]) * step;
    return { start: from, length: Math.min(step, end - from) };
  }

  private stepEvenly(times: number[], step: number): void {
    this.addStretch(0, Infinity, step, Math.ceil(times[times.length - 1] / step - rounding));
    for (const [time, value] of times.entries()) {
      const row = Math.floor(value / step + rounding);
      const share = value / step - row > rounding ? value / step - row : 0;
      this.take(row, time, 1 - share);
      if (share > 0) this.take(row + 1, time, share);
    }
  }

  private landOn(times: number[], step: number, restarts: number[], resolvesEarlyOutputs: boolean): void {
    const last = times[times.length - 1];
    let [now, restarted, next] = [0, -Infinity, 0];
    for (const [time, output] of times.entries()) {
      for (; restarts[next] < output - rounding * last; next++) {
        const restart = Math.max(restarts[next], now);
        this.reach(now, restart, step, restarted);
        now = restarted = restart;
      }
      const share = resolvesEarlyOutputs && output > 0 ? Math.min(1, (output - restarted) / (earlyShare * last)) : 1;
      this.reach(now, output, share * step, restarted);
      this.take(this.steps, time, 1);
      now = output;
    }
  }

  private reach(start: number, end: number, step: number, restarted: number): void {
    for (let now = start; end - now > rounding * step; ) {
      const eased = Math.max(easing.first * step, easing.later * (now - restarted), Number.EPSILON * now);
      const until = eased < step ? Math.min(now + eased, end) : end;
      this.addStretch(now, until, step, Math.max(Math.ceil((until - now) / step - rounding), 1));
      now = until;
    }
  }

  private addStretch(start: number, end: number, step: number, count: number): void {
    this.rowsBefore.push(this.steps + count);
    this.stretches.push({ start, end, step });
  }

  private take(row: number, time: number, weight: number): void {
    const contributions = this.outputs.get(row) ?? [];
    contributions.push({ time, weight });
    this.outputs.set(row, contributions);
  }
}
