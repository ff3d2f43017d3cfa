/** What a caller can ask of a run. */
import type { DeviceOptions } from "../device/open.ts";
import type { Result } from "../result/result.ts";

export interface Progress {
  /** From 0 to 1. */
  fraction: number;
  /** The name of the device in use. */
  device: string;
}

export interface SolveOptions extends DeviceOptions {
  /** Repeat a sample of members at doubled resolution, and record the difference in `attributes.verification`. */
  verify?: boolean;
  /**
   * A folder, named `NAME.checkpoint`, that keeps the work as it goes. The result reads its values from there, so it may
   * be larger than memory. Remove the folder once the result is saved.
   */
  checkpoint?: string;
  /** Carry on from what the checkpoint holds, if anything. */
  resume?: boolean;
  /** Seconds between saves. The default is 2, or more where saving would take over a twentieth of the time. */
  checkpointEvery?: number;
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** @internal Shown a field now and then as the run goes on. */
  onPreview?(result: Result): void;
  /** Told when a checkpoint is found damaged, or is about to be replaced. */
  onNotice?(notice: string): void;
}

export type FitOptions = DeviceOptions & Pick<SolveOptions, "signal" | "onProgress">;
