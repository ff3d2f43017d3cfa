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

/** `even` interpolates outputs between steps. The others shorten a step to land on each, and `graded` also takes shorter steps to early outputs. */
export type Pacing = "even" | "landing" | "graded";

const rounding = 1e-9;
/** When graded, an output is preceded by at least this share of the steps that the whole run would take. */
const earlyShare = 1 / 8;

export class Schedule {
  /** The last row. */
  readonly steps: number;
  readonly outputs = new Map<number, Contribution[]>();
  /** Runs of equal steps, and the row before the first of each. */
  private readonly stretches: { start: number; end: number; step: number }[] = [];
  private readonly rowsBefore = [0];

  constructor(times: number[], step: number, pacing: Pacing) {
    const last = times[times.length - 1];
    if (pacing === "even") this.addStretch(0, Infinity, step, Math.ceil(last / step - rounding));
    for (const [time, end] of times.entries()) {
      if (pacing === "even") this.interpolate(time, end / step);
      else
        this.land(
          time,
          times[time - 1] ?? 0,
          end,
          pacing === "graded" ? step * Math.min(1, end / (earlyShare * last)) : step,
        );
    }
    this.steps = this.rowsBefore[this.stretches.length];
  }

  stepOf(row: number): Step {
    if (row < 1) return { start: 0, length: 0 };
    const index = intervalOf(this.rowsBefore, row - 1);
    const { start, end, step } = this.stretches[index];
    const from = start + (row - 1 - this.rowsBefore[index]) * step;
    return { start: from, length: Math.min(step, end - from) };
  }

  private addStretch(start: number, end: number, step: number, count: number): void {
    this.rowsBefore.push(this.rowsBefore[this.stretches.length] + Math.max(count, 0));
    this.stretches.push({ start, end, step });
  }

  private land(time: number, start: number, end: number, step: number): void {
    if (end > start) this.addStretch(start, end, step, Math.max(Math.ceil((end - start) / step - rounding), 1));
    this.take(this.rowsBefore[this.stretches.length], time, 1);
  }

  private interpolate(time: number, place: number): void {
    const row = Math.floor(place + rounding);
    const share = place - row > rounding ? place - row : 0;
    this.take(row, time, 1 - share);
    if (share > 0) this.take(row + 1, time, share);
  }

  private take(row: number, time: number, weight: number): void {
    const contributions = this.outputs.get(row) ?? [];
    contributions.push({ time, weight });
    this.outputs.set(row, contributions);
  }
}
