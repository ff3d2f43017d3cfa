/** Which device and precision suit a job, where the user has left them open. */

import type { Plan } from "../contract/model.ts";
import type { Device, Precision } from "../device/device.ts";
import { checkDeviceOptions, type DeviceOptions } from "../device/open.ts";

/** One invocation on a GPU is far slower than a CPU's lane, so a GPU needs about this many. It is an estimate. */
const fewestInvocations = 2048;

export function needsF64(samples: Plan[]): boolean {
  return samples.some((it) => it.precision === "f64");
}

/** `samples` are plans of some of the members that run side by side. */
export function deviceFor(
  samples: Plan[],
  members: number,
  options: DeviceOptions,
): DeviceOptions & { precision: Precision } {
  checkDeviceOptions(options);
  const { device = "auto", precision, threads, kernels } = options;
  if (typeof device === "object") return { device, precision: device.precision };
  const invocations = members * Math.max(...samples.map((it) => it.invocations ?? 1));
  const chosen = invocations < (device === "auto" ? fewestInvocations : 1) ? "cpu" : device;
  return {
    kernels,
    device: chosen,
    precision: precision ?? (chosen !== "gpu" && needsF64(samples) ? "f64" : "f32"),
    threads,
  };
}

export function deviceLabel({ kind, name, software }: Device): string {
  return `${kind} (${name}${software ? ", a software adapter" : ""})`;
}
