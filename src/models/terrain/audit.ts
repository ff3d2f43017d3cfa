/**
 * Solves each map at half the resolution first. Where the Sun grazes a horizon, a small change in either moves a cell
 * by kelvins, so the two runs are compared cell by cell: those that differ are flagged, and the rest give the verdict.
 */
import { Comparison, promisedIn } from "../../accuracy/comparison.ts";
import type { Batch, BatchOutput, BatchState, Evidence, Piece } from "../../contract/model.ts";
import { packed, unpacked } from "../../contract/packing.ts";
import type { Device } from "../../device/device.ts";
import { TerrainBatch } from "./batch.ts";
import type { TerrainPlan } from "./plan.ts";
import { cellsOf } from "./records.ts";
import { layoutOf } from "./results.ts";

/** The coarse runs' share of the work. */
const auditing = 0.25;
/** A cell is flagged when the runs differ by this share of the tolerance, since they may come close by chance. */
const margin = 0.5;

/** What the maps of one member have shown so far. */
type Worst = { excess: number; name: string };

export class AuditedBatch implements Batch {
  private readonly plans: TerrainPlan[];
  private readonly fine: TerrainBatch;
  /** Until it has finished. */
  private coarse: TerrainBatch | undefined;
  /** The coarse maps that wait for their match, and each member's flags. */
  private held: BatchState = {};
  private worst: Worst[] = [];
  private pieces: Piece[] = [];

  constructor(plans: TerrainPlan[], device: Device) {
    this.plans = plans;
    const coarser = plans.flatMap((it) => it.coarser ?? []);
    this.coarse = coarser.length > 0 ? new TerrainBatch(coarser, device) : undefined;
    this.fine = new TerrainBatch(plans, device);
  }

  private get batch(): TerrainBatch {
    return this.coarse ?? this.fine;
  }

  async advance(): Promise<number> {
    const share = await this.batch.advance();
    const pieces = this.batch.takePieces();
    if (this.coarse) {
      for (const it of pieces) this.held[keyOf(it)] = Float32Array.from(it.values);
      if (share === 1) this.startFine();
      return auditing * share;
    }
    for (const piece of pieces) this.compare(piece);
    this.pieces.push(...pieces);
    for (const [member, { task, survey }] of share === 1 ? this.plans.entries() : []) {
      const values = this.held[`flags${member}`] ?? new Float32Array(cellsOf(survey.grid)).fill(1);
      if (task.heat) this.pieces.push({ variable: "doubtful", member, offset: 0, values });
    }
    return share === 1 ? 1 : auditing + (1 - auditing) * share;
  }

  takePieces(): Piece[] {
    return this.pieces.splice(0);
  }

  async collect(): Promise<BatchOutput> {
    const evidence = this.plans.map((plan, member): Evidence => {
      if (!plan.coarser) return {};
      const { excess, name } = this.worst[member] ?? { excess: Number.NaN };
      return {
        error: excess * plan.promise.tolerance,
        trusted: excess >= 0,
        cause: "The map's numerics are too coarse",
        place: `in ${name}, in a tenth of the cells`,
        remedy: `${plan.task.heat ? "The variable doubtful marks them. " : ""}Raise numerics.azimuths, rays or stepsPerDay.`,
      };
    });
    return { ...(await this.batch.collect()), evidence };
  }

  async save(): Promise<BatchState> {
    const held = Object.entries(this.held).map(([key, it]) => [`held.${key}`, it.slice()]);
    const audit = packed([this.coarse !== undefined, this.worst]);
    return { ...(await this.batch.save()), ...Object.fromEntries(held), audit };
  }

  restore({ audit, ...saved }: BatchState): void {
    const [isCoarse, worst] = unpacked<[boolean, Worst[]]>(audit);
    if (!isCoarse) this.startFine();
    this.worst = worst;
    for (const key of Object.keys(saved).filter((it) => it.startsWith("held."))) {
      this.held[key.slice("held.".length)] = saved[key];
      delete saved[key];
    }
    this.batch.restore(saved);
  }

  release(): void {
    this.coarse?.release();
    this.fine.release();
  }

  private startFine(): void {
    this.coarse?.release();
    this.coarse = undefined;
  }

  private compare(piece: Piece): void {
    const { member, variable: name, values } = piece;
    const coarse = this.held[keyOf(piece)];
    const promised = promisedIn(layoutOf(this.plans[member])).find(([it]) => it === name);
    delete this.held[keyOf(piece)];
    if (!coarse || !promised) return;
    const [, variable, tolerance] = promised;
    const excess = new Comparison(variable).add(coarse, Float32Array.from(values)).change() / tolerance;
    if (!(excess <= this.worst[member]?.excess)) this.worst[member] = { excess, name };
    if (variable.units !== "K") return;
    this.held[`flags${member}`] ??= new Float32Array(values.length);
    const flags = this.held[`flags${member}`];
    for (let cell = 0; cell < values.length; cell++) {
      if (Number.isNaN(values[cell])) flags[cell] = Number.NaN;
      else if (!(Math.abs(values[cell] - coarse[cell]) <= margin * tolerance)) flags[cell] = 1;
    }
  }
}

const keyOf = ({ member, variable, offset }: Piece) => `${member}-${variable}-${offset}`;
