/** What a model provides. In return it gets sweeps, batching, progress, verification, files and plots. */
import type { Device, Precision } from "../device/device.ts";
import type { Panel } from "../result/panels.ts";
import type { Coordinate, Result } from "../result/result.ts";
import type { CommonConfig, Language } from "../scene/ensemble.ts";
import type { Measuring } from "./measuring.ts";

/** One member's numerics. They follow from that member alone, so that its result does not depend on the others. */
export interface Plan {
  /** Members with the same key can run as one batch. */
  batchKey: string;
  /** An estimate of the work, in node or cell updates. */
  updates: number;
  /** Device memory for this member, in reals. */
  reals: number;
  /** Invocations that this member keeps busy: 1 by default, and 0 if no kernel solves it. */
  invocations?: number;
  /** The choices made, for the record. */
  numerics: Record<string, string | number>;
  warnings: string[];
  /** Where f32 cannot meet the accuracy. */
  precision?: Precision;
}

export interface VariableLayout {
  /** The model's own dimensions. The ensemble's are put before them. */
  dimensions: string[];
  units: string;
  description: string;
  /** The error that the scene's accuracy allows, which `--verify` holds it to. */
  tolerance?: number;
  /** The tolerance is a share of each member's largest magnitude. */
  relative?: boolean;
}

export interface Layout {
  dimensions: Record<string, Coordinate>;
  variables: Record<string, VariableLayout>;
  /** Added to the result's own. */
  attributes?: Record<string, string>;
}

export interface BatchOutput {
  /** For each variable, the members' values one member after another. */
  values: Record<string, ArrayLike<number>>;
  /** Why a member failed, by its position in the batch. */
  failures: Map<number, string>;
  warnings?: string[];
}

/** Part of one member's variable, such as a field at one time. */
export interface Piece {
  variable: string;
  /** The member's position in the batch, and where the values start among that member's. */
  member: number;
  offset: number;
  values: ArrayLike<number>;
}

export type BatchState = Record<string, Float32Array | Float64Array | Uint32Array | Int32Array>;

export interface Batch {
  /** Works for a fraction of a second, and returns the share done, which is 1 only at the end. */
  advance(): Promise<number>;
  /** Large outputs that are ready, each given once. They are taken after every advance, and left out of `collect`. */
  takePieces?(): Piece[];
  /** Between two advances: the first member's field as it stands, in the shape of one time of a variable. */
  preview?(): Promise<{ variable: string; time: number; values: Float32Array } | undefined>;
  collect(): Promise<BatchOutput>;
  /** Between two advances: all that a fresh batch of the same plans needs to carry on with the same bits. */
  save(): Promise<BatchState>;
  restore(state: BatchState): void;
  release(): void;
}

export interface Model<Config extends CommonConfig = CommonConfig, P extends Plan = Plan> extends Language<Config> {
  /** Checks a member, throwing a SceneProblem, and chooses its numerics. A `refinement` of 2 doubles every resolution. */
  plan(config: Config, refinement: number): P;
  /** The result's shape, which all members share. */
  layout(plan: P): Layout;
  start(plans: P[], device: Device): Promise<Batch>;
  /** The default plot. */
  panels(result: Result): Panel[];
  /** For fits. Without it, the scene's own outputs are interpolated. */
  measuring?: Measuring;
}
