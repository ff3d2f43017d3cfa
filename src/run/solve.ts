/** Runs a whole scene. */
import type { Device, Precision } from "../device/device.ts";
import { type DeviceOptions, withDevice } from "../device/open.ts";
import { version } from "../host/package.ts";
import type { Result } from "../result/result.ts";
import { runMembers } from "./batches.ts";
import { Collector, checkResultSize } from "./collector.ts";
import type { CheckedScene } from "./scene.ts";
import { verify } from "./verify.ts";

export interface Progress {
  /** From 0 to 1. */
  fraction: number;
  /** The name of the device in use. */
  device: string;
}

export interface SolveOptions extends DeviceOptions {
  /** Repeat a sample of members at doubled resolution, and record the difference in `attributes.verification`. */
  verify?: boolean;
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** f32, unless the model needs f64 and the user has not asked for a GPU. */
export function precisionFor(scene: CheckedScene, { device, precision }: DeviceOptions): Precision {
  if (typeof device === "object") return device.precision;
  return precision ?? (device !== "gpu" && needsF64(scene) ? "f64" : "f32");
}

function needsF64(scene: CheckedScene): boolean {
  return scene.samples.some((it) => it.precision === "f64");
}

function* everyMember(size: number): Generator<number> {
  for (let member = 0; member < size; member++) yield member;
}

async function solveOn(scene: CheckedScene, device: Device, options: SolveOptions): Promise<Result> {
  const { size } = scene.ensemble;
  const name = `${device.kind} (${device.name}${device.software ? ", a software adapter" : ""})`;
  const report = (fraction: number) => options.onProgress?.({ fraction: Math.min(fraction, 1), device: name });
  const collector = new Collector(scene, device.precision);
  report(0);
  await runMembers(scene, everyMember(size), device, 1, {
    signal: options.signal,
    progress: (members) => report(members / size),
    piece: (member, piece) => collector.addPiece(member, piece),
    finished: (group, output) => collector.add(group, output),
  });
  report(1);
  const result = collector.finish();
  Object.assign(result.attributes, {
    model: scene.modelName,
    scene: scene.text,
    version,
    device: name,
    precision: device.precision,
  });
  if (device.precision === "f32" && needsF64(scene))
    result.warnings.push("f32 may not meet the accuracy of this scene. Use the cpu device in f64.");
  if (options.verify) await verify(scene, result, device, options.signal);
  return result;
}

export async function solveScene(scene: CheckedScene, options: SolveOptions): Promise<Result> {
  options.signal?.throwIfAborted();
  const precision = precisionFor(scene, options);
  checkResultSize(scene, precision);
  return withDevice({ ...options, precision }, (device) => solveOn(scene, device, options));
}
