/** Drives the column kernel for members of one shape. */
import {
  type Device,
  type DeviceBuffer,
  type Dispatch,
  hostArrayOf,
  type Kernel,
  type RealArray,
} from "../../device/device.ts";
import { strideFor } from "../../device/records.ts";
import type { Batch, BatchOutput, BatchState } from "../../run/model.ts";
import { fillMembers } from "./members.ts";
import { readOutputs } from "./outputs.ts";
import type { ColumnPlan } from "./plan.ts";
import { type Program, programOf } from "./program.ts";
import { kernelOf, type Records, recordsOf, row } from "./records.ts";
import { Schedule, unstarted } from "./schedule.ts";
import { SpinUp } from "./spin-up.ts";
import { Timelines } from "./timelines.ts";
import { rowsPerDispatch } from "./workload.ts";

const maxRowsPerAdvance = 16_384;
const maxTimelineValues = 2 ** 21;
const largestTeam = 64;
/** advance.wgsl counts rows modulo a divisor of this. */
const rowCycle = 1024;

/** Where a batch stands. `stage` indexes its schedules, and `cycles` counts those run in that stage. */
interface Cursor {
  stage: number;
  cycles: number;
  position: number;
  rows: number;
}

export async function startBatch(plans: ColumnPlan[], device: Device): Promise<Batch> {
  const [first] = plans;
  const program = programOf(first);
  const records = recordsOf(first, program, first.conditions.CYCLIC ? Math.min(largestTeam, device.limits.team) : 1);
  const timelines = new Timelines(plans, program.signals, records.channel);
  const kernel = await device.kernel(kernelOf(first, program, records, timelines.count));
  return new ColumnBatch(plans, device, program, records, timelines, kernel);
}

class ColumnBatch implements Batch {
  private readonly plans: ColumnPlan[];
  private readonly device: Device;
  private readonly records: Records;
  private readonly timelines: Timelines;
  private readonly kernel: Kernel;
  private readonly stride: number;
  private readonly schedules: Schedule[];
  private readonly rowsPerAdvance: number;
  private readonly buffers: Record<"inputs" | "state" | "samples" | "schedule" | "timeline", DeviceBuffer<"real">>;
  private readonly spinUp: SpinUp | undefined;
  private cursor: Cursor = { stage: 0, cycles: 0, position: unstarted, rows: 0 };

  constructor(
    plans: ColumnPlan[],
    device: Device,
    program: Program,
    records: Records,
    timelines: Timelines,
    kernel: Kernel,
  ) {
    const [{ setup, config }] = plans;
    const stride = strideFor(plans.length);
    this.plans = plans;
    this.device = device;
    this.records = records;
    this.timelines = timelines;
    this.kernel = kernel;
    this.stride = stride;
    const paces = setup.spinUpPace ? [setup.spinUpPace, setup.pace] : [setup.pace];
    this.schedules = paces.map(
      (pace) => new Schedule(setup.span, pace, config.output.samplesPerDay, pace === setup.pace),
    );

    const valuesPerKnot = records.channel.length * timelines.count;
    const updatesPerRow =
      stride *
      records.nodes *
      records.columns *
      (setup.varying ? 4 : 1) *
      (config.numerics.tridiagonal === "thomas" ? 1 : 8);
    const bounds = [
      maxRowsPerAdvance,
      maxTimelineValues / valuesPerKnot,
      device.limits.updates / updatesPerRow,
      (2 * setup.span.duration) / setup.pace.step + 64,
    ];
    this.rowsPerAdvance = Math.ceil(Math.min(...bounds));

    const Reals = hostArrayOf("real", device.precision);
    const inputs = new Reals((records.input.length + records.profileValues) * stride);
    const state = new Reals(records.state.length * stride);
    fillMembers(plans, timelines.indices, program, records, inputs, state, stride);
    this.spinUp = setup.span.periodic ? new SpinUp(plans, records, stride, state) : undefined;
    this.buffers = {
      inputs: device.buffer("real", inputs),
      state: device.buffer("real", state),
      samples: device.buffer("real", records.sampleLength * stride),
      schedule: device.buffer("real", this.rowsPerAdvance * row.length),
      timeline: device.buffer("real", (this.rowsPerAdvance + 1) * valuesPerKnot),
    };
  }

  async advance(): Promise<number> {
    const { cursor, schedules, spinUp } = this;
    const schedule = schedules[cursor.stage];
    await this.runRows(schedule);
    if (!spinUp) return cursor.position < schedule.end ? Math.min(cursor.position / schedule.end, 1 - 1e-9) : 1;
    if (cursor.position >= schedule.end && !(await this.startNextCycle(spinUp))) return 1;
    // The number of cycles is not known ahead, so the share approaches 1 as they go by.
    const cycles = cursor.cycles + Math.max(cursor.position, 0) / schedule.end;
    if (cursor.stage < schedules.length - 1) return 0.2 * (1 - 0.8 ** cycles);
    return Math.min(schedules.length > 1 ? 1 - 0.8 * 0.5 ** cycles : 1 - 0.8 ** cycles, 0.999);
  }

  async collect(): Promise<BatchOutput> {
    const { device, buffers, records, stride, plans } = this;
    const [{ setup }] = plans;
    const [state, samples] = await Promise.all([
      device.read(buffers.state, 0, records.state.offsets.base * stride),
      device.read(buffers.samples),
    ]);
    const output = readOutputs(
      plans,
      records,
      stride,
      state,
      samples,
      this.schedules[this.schedules.length - 1].talliedSteps,
    );
    for (const member of setup.span.periodic ? plans.keys() : []) {
      const failure = output.failures.get(member) ?? this.spinUp?.failureOf(member);
      if (failure) output.failures.set(member, failure);
    }
    return output;
  }

  async save(): Promise<BatchState> {
    const { stage, cycles, position, rows } = this.cursor;
    const [state, samples] = await Promise.all([
      this.device.read(this.buffers.state),
      this.device.read(this.buffers.samples),
    ]);
    return {
      cursor: Float64Array.of(stage, cycles, position, rows),
      state,
      samples,
      spinUp: this.spinUp?.memory.slice() ?? new Float64Array(0),
    };
  }

  restore(saved: BatchState): void {
    const [stage, cycles, position, rows] = saved.cursor;
    this.cursor = { stage, cycles, position, rows };
    this.device.write(this.buffers.state, saved.state);
    this.device.write(this.buffers.samples, saved.samples);
    this.spinUp?.memory.set(saved.spinUp);
  }

  release(): void {
    this.device.release(...Object.values(this.buffers));
  }

  private async runRows(schedule: Schedule): Promise<void> {
    const { device, buffers, cursor, records, plans, kernel } = this;
    const { pace } = schedule;
    const { rows, knots } = schedule.after(cursor.position, this.rowsPerAdvance);
    const count = knots.length - 1;
    const coarseness = pace.stepsPerDay > 0 ? plans[0].setup.pace.stepsPerDay / pace.stepsPerDay : 1;
    const { values, jumps } = this.timelines.evaluate(schedule, knots, coarseness);
    device.write(buffers.schedule, rows);
    device.write(buffers.timeline, values);

    const shared = {
      members: plans.length,
      stride: this.stride,
      timelines: this.timelines.count,
      rows_before: cursor.rows,
    };
    const timing = { steps_per_day: pace.stepsPerDay, coarseness, shortest: pace.shortest, grading: pace.grading };
    const length = rowsPerDispatch(plans[0], records, pace, jumps, device.limits);
    const dispatches = Array.from({ length: Math.ceil(count / length) }, (_, i): Dispatch => {
      const uniforms = { ...shared, ...timing, first_row: i * length, end_row: Math.min(count, (i + 1) * length) };
      return { kernel, size: [plans.length * records.team], buffers, uniforms };
    });
    await device.run(dispatches);
    cursor.position = knots[count];
    cursor.rows = (cursor.rows + count) % rowCycle;
  }

  /** Returns false when every member has its periodic state, or has failed to find it. */
  private async startNextCycle(spinUp: SpinUp): Promise<boolean> {
    const { cursor, device, buffers } = this;
    const state: RealArray = await device.read(buffers.state);
    const isFirstStage = cursor.stage < this.schedules.length - 1;
    const running = spinUp.afterCycle(state, isFirstStage);
    if (running === 0 && !isFirstStage) return false;
    Object.assign(cursor, { cycles: cursor.cycles + 1, position: unstarted, rows: 0 });
    if (running === 0) {
      spinUp.beginSecondStage(state);
      Object.assign(cursor, { stage: cursor.stage + 1, cycles: 0 });
    }
    device.write(buffers.state, state);
    return true;
  }
}
