/** Finds devices and opens the one asked for. */
import { InputError, RunError } from "../errors.ts";
import { coreCount } from "../host/threads.ts";
import { findAdapters, mayHaveGpu } from "../host/webgpu.ts";
import type { Device, DeviceInfo, Precision } from "./device.ts";
import { cpuName, SimdDevice } from "./simd/simd-device.ts";
import { describeAdapter, WebGpuDevice } from "./webgpu/webgpu-device.ts";

export interface DeviceOptions {
  /** `auto`, the default, takes a hardware GPU if there is one and the precision is f32, and otherwise the CPU. */
  device?: "auto" | "cpu" | "gpu";
  precision?: Precision;
  /** CPU threads. The default is one a core. */
  threads?: number;
}

const maxThreads = 1024;

export function checkDeviceOptions({ device = "auto", precision = "f32", threads = 1 }: DeviceOptions): void {
  if (!["auto", "cpu", "gpu"].includes(device)) throw new InputError(`The device is "${device}". Use auto, cpu or gpu.`);
  if (!["f32", "f64"].includes(precision)) throw new InputError(`The precision is "${precision}". Use f32 or f64.`);
  if (!Number.isInteger(threads) || threads < 1 || threads > maxThreads) {
    throw new InputError(`The thread count is ${threads}. Use a whole number from 1 to ${maxThreads}.`);
  }
  if (device === "gpu" && precision === "f64") throw new InputError("WebGPU has no f64. Use the cpu device, or f32.");
}

export async function openDevice(options: DeviceOptions = {}): Promise<Device> {
  checkDeviceOptions(options);
  const { device = "auto", precision = "f32", threads = coreCount } = options;
  if (device === "gpu" || (device === "auto" && precision === "f32" && mayHaveGpu())) {
    for await (const adapter of findAdapters()) {
      if (device === "gpu" || !describeAdapter(adapter).software) return new WebGpuDevice(adapter, await adapter.requestDevice());
    }
  }
  if (device !== "gpu") return new SimdDevice(precision, threads);
  throw new RunError("No WebGPU adapter was found. Install the optional package webgpu and a graphics driver, or use --device cpu.");
}

export async function listDevices(): Promise<DeviceInfo[]> {
  const devices: DeviceInfo[] = [{ kind: "cpu", name: cpuName(coreCount), software: false }];
  for await (const adapter of findAdapters()) devices.push(describeAdapter(adapter));
  return devices;
}
