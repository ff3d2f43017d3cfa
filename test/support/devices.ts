/** Files named `*.device.test.ts` run once on the CPU and once on each WebGPU adapter. */

import { afterAll, describe } from "vitest";
import { openDevice } from "../../src/device/open.ts";
import { needsF64 } from "../../src/run/device-choice.ts";
import { describeNeeding } from "./programs.ts";

const target = process.env.TEST_DEVICE ?? "cpu";

/** The adapter of this test process: undefined in the CPU's processes, or if it is missing. */
export const gpu = target === "cpu" ? undefined : await openDevice({ device: "gpu" }).catch(() => undefined);
if (gpu && target !== "native" && !gpu.name.includes(target)) throw new Error(`Expected ${target}, found ${gpu.name}.`);

export const cpu = {
  f32: await openDevice({ device: "cpu", precision: "f32" }),
  f64: await openDevice({ device: "cpu", precision: "f64" }),
};

afterAll(() => Promise.all([gpu?.close(), cpu.f32.close(), cpu.f64.close()]).then(() => {}));

/** The CPU in the precision that a scene would be given. Sharing it spares compiling the kernels again. */
export const cpuFor = (scene) => cpu[needsF64(scene.samples) ? "f64" : "f32"];

/** Defines the tests for each device of this process: the CPU in both precisions, or the adapter. */
export function onEachDevice(define) {
  if (target === "cpu")
    for (const device of Object.values(cpu)) describe(`cpu ${device.precision}`, () => define(device));
  else describeNeeding(`the ${target} adapter`, gpu, () => define(gpu));
}

/** Tests that need no adapter, in a file that also runs on adapters. */
export function onCpuOnly(define) {
  if (target === "cpu") define();
}

export function onAdapterOnly(define) {
  if (target !== "cpu") onEachDevice(define);
}
