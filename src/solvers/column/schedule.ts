/** The rows that a batch steps through: one for each nominal step, cut again wherever a sample falls within one. */
import { intervalOf, snapped } from "../../numerics/interpolation.ts";
import type { Weights } from "./outputs.ts";
import { row } from "./records.ts";
import type { Pace } from "./resolution.ts";
import type { Span } from "./span.ts";

/** Before the first row, which has no length and lets time zero be sampled. */
export const unstarted = -1;

/** The values of a row's `tally` field, as advance.wgsl reads them. */
const [opensTally, tallied] = [1, 2];
export const resumesTally = 3;

export interface Stretch {
  rows: Float64Array;
  /** The ends of the rows, starting with the first one's start. */
  knots: number[];
  /** The hour angle at each knot, in turns from 0 to 1. */
  phases: number[];
}

/** Positions count nominal steps from time zero. */
export class Schedule {
  readonly pace: Pace;
  readonly end: number;
  /** Steps from noon to time zero. */
  private readonly offset: number;
  private readonly tallyStart: number;
  private readonly daySlots = new Map<number, number>();
  private readonly timeSlots = new Map<number, number>();
  private readonly trendSlots: Map<number, number>;
  private readonly marks: Float64Array;

  /** A schedule that does not observe serves a spin-up. */
  constructor(span: Span, pace: Pace, samplesPerDay: number, observes: boolean) {
    const { step, stepsPerDay } = pace;
    this.pace = pace;
    this.offset = span.startPhase * stepsPerDay;
    this.end = snapped(span.duration / step);
    this.tallyStart = observes ? snapped(span.discard / step) : Infinity;
    const place = (position: number) => Math.min(snapped(position), this.end);
    // The last day runs from its start up to, but not including, the end of the run.
    const lastDay = Math.max(this.end - stepsPerDay, 0);
    for (let slot = 0; observes && span.samplesDay && slot < samplesPerDay; slot++) {
      const turns = snapped(slot / samplesPerDay - (lastDay + this.offset) / stepsPerDay);
      const position = lastDay + (turns - Math.floor(turns)) * stepsPerDay;
      this.daySlots.set(place(position), slot);
    }
    for (const [slot, time] of observes ? span.times.entries() : []) {
      // Two times that round to one position are kept apart.
      const position = place(time / step);
      this.timeSlots.set(this.timeSlots.has(position) ? time / step : position, slot);
    }
    this.trendSlots = new Map(observes ? span.trend.map((time, i) => [place(time / step), 3 * i]) : []);
    this.marks = Float64Array.from([
      unstarted,
      this.tallyStart,
      this.end,
      ...this.daySlots.keys(),
      ...this.timeSlots.keys(),
      ...this.trendSlots.keys(),
      Infinity,
    ]).sort();
  }

  get weights(): Weights {
    const trend = [...this.trendSlots.keys()].map((position) => ({
      weight: position - this.tallyStart,
      shares: [1, 0, 0],
    }));
    return { total: this.end - this.tallyStart, trend };
  }

  /** Up to `count` rows that follow a position. */
  after(position: number, count: number): Stretch {
    const { length, offsets } = row;
    const rows = new Float64Array(count * length);
    const knots = [Math.max(position, 0)];
    let mark = intervalOf(this.marks, position) + 1;
    for (let here = position, at = 0; here < this.end && knots.length <= count; at += length) {
      const next = Math.min(Math.floor(here) + 1, this.marks[mark]);
      const isMark = next === this.marks[mark];
      rows[at + offsets.length] = next - Math.max(here, 0);
      rows[at + offsets.tally] = next === this.tallyStart ? opensTally : next > this.tallyStart ? tallied : 0;
      rows[at + offsets.daySlot] = isMark ? (this.daySlots.get(next) ?? -1) : -1;
      rows[at + offsets.timeSlot] = isMark ? (this.timeSlots.get(next) ?? -1) : -1;
      rows[at + offsets.trendSlot] = isMark ? (this.trendSlots.get(next) ?? -1) : -1;
      while (this.marks[mark] <= next) mark++;
      knots.push(next);
      here = next;
    }
    const { stepsPerDay } = this.pace;
    const phases = knots.map((it) => (stepsPerDay > 0 ? ((it + this.offset) % stepsPerDay) / stepsPerDay : 0));
    return { rows: rows.subarray(0, (knots.length - 1) * length), knots, phases };
  }
}
