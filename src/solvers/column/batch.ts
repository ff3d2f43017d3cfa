/** Runs that take every step: once through a span of time, or cycle after cycle to a periodic state. */

import type { Batch, BatchOutput, BatchState } from "../../contract/model.ts";
import type { Device } from "../../device/device.ts";
import { attemptsAt } from "./attempts.ts";
import { Columns } from "./columns.ts";
import type { ColumnPlan } from "./plan.ts";
import { Schedule, unstarted } from "./schedule.ts";
import { SpinUp } from "./spin-up.ts";

/** Where a batch stands. `stage` indexes its schedules, and `cycles` counts those run in that stage. */
interface Cursor {
  stage: number;
  cycles: number;
  position: number;
  rows: number;
}

export async function startBatch(plans: ColumnPlan[], device: Device): Promise<Batch> {
  return plans[0].outline ? attemptsAt(plans, device, startDirect) : startDirect(plans, device);
}

async function startDirect(plans: ColumnPlan[], device: Device): Promise<Batch> {
  const [{ setup }] = plans;
  const columns = await Columns.start(plans, device);
  const spinUp = setup.span.periodic
    ? new SpinUp(plans, columns.records, columns.stride, await columns.readState())
    : undefined;
  return new DirectBatch(columns, spinUp);
}

class DirectBatch implements Batch {
  private readonly columns: Columns;
  private readonly schedules: Schedule[];
  private readonly spinUp: SpinUp | undefined;
  private cursor: Cursor = { stage: 0, cycles: 0, position: unstarted, rows: 0 };

  constructor(columns: Columns, spinUp: SpinUp | undefined) {
    const [{ setup, config }] = columns.plans;
    const paces = setup.spinUpPace ? [setup.spinUpPace, setup.pace] : [setup.pace];
    this.columns = columns;
    this.spinUp = spinUp;
    this.schedules = paces.map(
      (pace) => new Schedule(setup.span, pace, config.output.samplesPerDay, pace === setup.pace),
    );
  }

  async advance(): Promise<number> {
    const { columns, cursor, schedules, spinUp } = this;
    const schedule = schedules[cursor.stage];
    const stretch = schedule.after(cursor.position, columns.rowsAtOnce);
    const count = stretch.knots.length - 1;
    columns.load(stretch, schedule.pace);
    await columns.device.run(columns.dispatches({ first: 0, end: count, rowsBefore: cursor.rows }));
    cursor.position = stretch.knots[count];
    cursor.rows += count;

    if (!spinUp) return cursor.position < schedule.end ? Math.min(cursor.position / schedule.end, 1 - 1e-9) : 1;
    if (cursor.position >= schedule.end && !(await this.startNextCycle(spinUp))) return 1;
    // The number of cycles is not known ahead, so the share approaches 1 as they go by.
    const cycles = cursor.cycles + Math.max(cursor.position, 0) / schedule.end;
    if (cursor.stage < schedules.length - 1) return 0.3 * (1 - 0.8 ** cycles);
    return Math.min(schedules.length > 1 ? 1 - 0.7 * 0.5 ** cycles : 1 - 0.8 ** cycles, 0.999);
  }

  async collect(): Promise<BatchOutput> {
    const output = await this.columns.collect(this.schedules[this.schedules.length - 1].weights);
    for (const member of this.columns.plans.keys()) {
      const failure = output.failures.get(member) ?? this.spinUp?.failureOf(member);
      if (failure) output.failures.set(member, failure);
    }
    return output;
  }

  async save(): Promise<BatchState> {
    const { stage, cycles, position, rows } = this.cursor;
    const cursor = Float64Array.of(stage, cycles, position, rows);
    return { ...(await this.columns.save()), cursor, spinUp: this.spinUp?.memory.slice() ?? new Float64Array(0) };
  }

  restore(saved: BatchState): void {
    const [stage, cycles, position, rows] = saved.cursor;
    this.cursor = { stage, cycles, position, rows };
    this.columns.restore(saved);
    this.spinUp?.memory.set(saved.spinUp);
  }

  release(): void {
    this.columns.release();
  }

  /** Returns false when every member has its periodic state, or has failed to find it. */
  private async startNextCycle(spinUp: SpinUp): Promise<boolean> {
    const { cursor, columns } = this;
    const state = await columns.readState();
    const isFirstStage = cursor.stage < this.schedules.length - 1;
    const running = spinUp.afterCycle(state, isFirstStage);
    if (running === 0 && !isFirstStage) return false;
    Object.assign(cursor, { cycles: cursor.cycles + 1, position: unstarted, rows: 0 });
    if (running === 0) {
      spinUp.beginSecondStage(state);
      Object.assign(cursor, { stage: cursor.stage + 1, cycles: 0 });
    }
    columns.device.write(columns.buffers.state, state);
    return true;
  }
}
