/** Runs the members of a one-dimensional model, each at as many resolutions as it needs. Those that agree run together. */

import type { Batch, BatchOutput, BatchState } from "../../contract/model.ts";
import { packed, unpacked } from "../../contract/packing.ts";
import type { Device } from "../../device/device.ts";
import { Climb } from "./climb.ts";
import { iterationsPerRow, March } from "./march.ts";
import type { LinePlan } from "./problem.ts";
import { Records } from "./record.ts";
import type { Resolution } from "./refinement.ts";

const usualRecordBytes = 2 ** 27;

interface Running {
  climbs: Climb[];
  records: Records;
  march: March;
}

export async function startLineBatch(plans: LinePlan[], device: Device): Promise<Batch> {
  return new LineBatch(plans, device);
}

class LineBatch implements Batch {
  private readonly climbs: Climb[];
  private readonly device: Device;
  private running: Running | undefined;

  constructor(plans: LinePlan[], device: Device) {
    this.climbs = plans.map((it) => new Climb(it));
    this.device = device;
  }

  async advance(): Promise<number> {
    this.running ??= this.startRun();
    if (!this.running) return 1;
    const { climbs, records, march } = this.running;
    const share = await march.advance();
    if (share < 1) return this.shareDone(new Set(climbs), share);
    for (const [i, outcome] of march.outcomes().entries())
      climbs[i].record(outcome, records.scheme.outputs, this.device.precision);
    this.release();
    return this.climbs.some((it) => it.progress.next) ? this.shareDone(new Set(), 0) : 1;
  }

  async collect(): Promise<BatchOutput> {
    const { climbs } = this;
    const failures = climbs.flatMap(({ progress }, member): [number, string][] =>
      progress.failure ? [[member, progress.failure]] : [],
    );
    return {
      values: {
        ...this.sampledValues(),
        cells: climbs.map((it) => it.progress.reached?.cells ?? Number.NaN),
        time_step: climbs.map((it) => it.progress.reached?.step ?? Number.NaN),
        error_estimate: climbs.map((it) => it.progress.error ?? Number.NaN),
      },
      failures: new Map(failures),
      warnings: climbs.flatMap((it) => it.warning ?? []),
    };
  }

  async save(): Promise<BatchState> {
    const { climbs } = this;
    const length = Math.max(...climbs.map((it) => it.samples.length));
    const reached = new Float64Array(length * climbs.length);
    for (const [member, { samples }] of climbs.entries()) reached.set(samples, member * length);
    const progress = packed(climbs.map((it) => it.progress));
    return { progress, reached, ...(await this.running?.march.save()) };
  }

  /** The members of the run in hand follow from their progress, so starting a run finds the same ones. */
  restore(saved: BatchState): void {
    const progress = unpacked<Climb["progress"][]>(saved.progress);
    const length = saved.reached.length / this.climbs.length;
    for (const [member, climb] of this.climbs.entries()) {
      climb.progress = progress[member];
      climb.samples = Float64Array.from(saved.reached.subarray(member * length, (member + 1) * length));
    }
    this.release();
    if (saved.records) this.running = this.startRun();
    this.running?.march.restore(saved);
  }

  release(): void {
    this.running?.march.release();
    this.running = undefined;
  }

  /** The coarsest resolution goes first, so that members which lag catch up with the others. */
  private startRun(): Running | undefined {
    const { device } = this;
    const wanted = this.climbs.flatMap((it) => it.progress.next ?? []);
    if (wanted.length === 0) return undefined;
    const resolution = wanted.reduce((a, b) => (b.cells < a.cells || (b.cells === a.cells && b.step > a.step) ? b : a));
    const alike = this.climbs.filter(
      ({ progress: { next } }) => next?.cells === resolution.cells && next.step === resolution.step,
    );
    const records = new Records(alike[0].plan, resolution, device);
    const obstacle = this.obstacleTo(records, resolution);
    if (obstacle) {
      for (const climb of alike) climb.stop(obstacle);
      return this.startRun();
    }
    const climbs = alike.slice(
      0,
      records.capacity(Math.min(usualRecordBytes, device.limits.bufferBytes)) || records.width(1),
    );
    return {
      climbs,
      records,
      march: new March(
        climbs.map((it) => it.plan),
        records,
        device,
      ),
    };
  }

  private obstacleTo(records: Records, { cells }: Resolution): string | undefined {
    const { kind, limits } = this.device;
    const { step, sampling } = iterationsPerRow(records);
    const remedy = kind === "gpu" ? "Use the cpu device." : "Use fewer cells, or keep less of the past.";
    if (records.capacity(limits.bufferBytes) === 0)
      return `${cells} cells need more memory than one buffer of this device holds. ${remedy}`;
    if (kind === "gpu" && step + sampling > limits.iterations)
      return `One step on ${cells} cells is more than a GPU may do in one dispatch. ${remedy}`;
    return undefined;
  }

  /** How many runs a member needs is not known ahead. Each is counted as a third of what is left. */
  private shareDone(running: Set<Climb>, share: number): number {
    const shares = this.climbs.map((climb) => {
      const { choosesCells, choosesStep, first } = climb.plan.refinement;
      const { next } = climb.progress;
      const own = running.has(climb) ? share : 0;
      if (!next) return 1;
      if (!choosesCells && !choosesStep) return own;
      return 1 - (2 / 3) ** (Math.log2(Math.max(next.cells / first.cells, Math.sqrt(first.step / next.step))) + own);
    });
    return Math.min(shares.reduce((a, b) => a + b) / shares.length, 1 - 1e-9);
  }

  private sampledValues(): Record<string, Float64Array> {
    const [{ plan }] = this.climbs;
    const times = plan.times.length;
    const variables: Record<string, Float64Array> = {};
    let offset = 0;
    for (const { name, probes, onBase } of plan.discretise(plan.refinement.first).outputs) {
      const values = new Float64Array(this.climbs.length * times * probes.length);
      let at = 0;
      for (const { samples, plan: own } of this.climbs) {
        const [perTime, base] = [samples.length / times, onBase ? own.base : 0];
        for (let time = 0; time < times; time++)
          for (let i = 0; i < probes.length; i++) values[at++] = base + samples[time * perTime + offset + i];
      }
      variables[name] = values;
      offset += probes.length;
    }
    return variables;
  }
}
