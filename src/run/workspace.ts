/** The device buffers of one piece of work, so that they can be saved and released together. */

import type { BatchState } from "../contract/model.ts";
import type { Device, DeviceBuffer, ElementType } from "../device/device.ts";

export class Workspace {
  readonly device: Device;
  private readonly held = new Set<DeviceBuffer>();
  private readonly kept = new Map<string, DeviceBuffer>();

  constructor(device: Device) {
    this.device = device;
  }

  buffer<T extends ElementType>(type: T, contents: number | ArrayLike<number>): DeviceBuffer<T> {
    const buffer = this.device.buffer(type, contents);
    this.held.add(buffer);
    return buffer;
  }

  /** A buffer whose contents are part of a checkpoint. */
  state(name: string, contents: number | ArrayLike<number>): DeviceBuffer<"real"> {
    const buffer = this.buffer("real", contents);
    this.kept.set(name, buffer);
    return buffer;
  }

  async save(): Promise<BatchState> {
    const entries = [...this.kept].map(async ([name, buffer]) => [name, await this.device.read(buffer)] as const);
    return Object.fromEntries(await Promise.all(entries));
  }

  restore(saved: BatchState): void {
    for (const [name, buffer] of this.kept) this.device.write(buffer, saved[name]);
  }

  /** All of the buffers, unless some are named. */
  release(buffers: DeviceBuffer[] = [...this.held]): void {
    this.device.release(...buffers.filter((it) => this.held.delete(it)));
  }
}
