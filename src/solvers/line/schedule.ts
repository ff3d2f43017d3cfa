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

/** A stretch in which the steps are a share of the usual one. */
export interface Window {
  from: number;
  to: number;
  share: number;
}

/**
 * Even steps are all equal, and outputs are interpolated between them. Otherwise a step is shortened to land on each
 * output, kink and restart, which is a time at which something jumps. After a restart the steps grow from very short,
 * and after a window from its own. Where there are windows, they grow more slowly as the step falls below `first`.
 */
export type Pacing = "even" | Landings;
interface Landings {
  restarts: number[];
  resolvesEarlyOutputs: boolean;
  kinks?: number[];
  windows?: Window[];
  first?: number;
}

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
    else this.landOn(times, step, pacing);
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
    const isLast = row === this.rowsBefore[index + 1] && end < Infinity;
    return { start: from, length: isLast ? end - from : step };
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

  private landOn(times: number[], step: number, pacing: Landings): void {
    const { restarts, resolvesEarlyOutputs, kinks = [], windows = [], first = step } = pacing;
    const last = times[times.length - 1];
    const growth = easing.later * Math.min(step / first, 1);
    const events: { at: number; restarts?: boolean; opens?: Window }[] = [
      ...restarts.map((at) => ({ at, restarts: true })),
      ...kinks.map((at) => ({ at })),
      ...windows.flatMap((it) => [{ at: it.from, opens: it }, { at: it.to }]),
    ].sort((a, b) => a.at - b.at);
    let [now, restarted, next] = [0, -Infinity, 0];
    // The windows that are open, or that closed so lately that they still hold the step back.
    let recent: Window[] = [];
    const reach = (end: number, usual: number) => {
      for (;;) {
        const limit = (it: Window) => Math.max(it.share * step, growth * (now - it.to));
        recent = recent.filter((it) => limit(it) < step);
        const steady = recent.reduce((least, it) => (it.to > now ? Math.min(least, limit(it)) : least), usual);
        const local = recent.reduce((least, it) => Math.min(least, limit(it)), usual);
        if (!(end - now > rounding * local + 4 * Number.EPSILON * end)) break;
        const eased = Math.max(easing.first * local, growth * (now - restarted));
        const length = Math.max(Math.min(local, eased), 4 * Number.EPSILON * now);
        const until = length < steady ? Math.min(now + length, end) : end;
        this.addStretch(now, until, length, Math.max(Math.ceil((until - now) / length - 1e-6), 1));
        now = until;
      }
      now = end;
    };
    for (const [time, output] of times.entries()) {
      for (; events[next]?.at < output * (1 - 1e-13); next++) {
        const { at, restarts, opens } = events[next];
        reach(Math.max(at, now), step);
        if (restarts) restarted = now;
        if (opens) recent = [...recent.filter((it) => it.share < opens.share || it.to > opens.to), opens];
      }
      const share = resolvesEarlyOutputs && output > 0 ? Math.min(1, (output - restarted) / (earlyShare * last)) : 1;
      reach(output, share * step);
      this.take(this.steps, time, 1);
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
