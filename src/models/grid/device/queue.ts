/** Collects dispatches, so that many run in one call, and compiles each kernel when it is first needed. */
import type { Device, DeviceBuffer, Dispatch, Kernel, KernelSource } from "../../../device/device.ts";

/** A file in `shaders/grid/`, and the condition that picks a variant of it. */
export interface GridKernel {
  shader: string;
  variant?: string;
  /** Whether it uses inputs.wgsl or the generated module. */
  readsInputs?: boolean;
}

export type Buffers = Record<string, DeviceBuffer>;
export type Uniforms = Record<string, number>;

const workgroupSize = 64;

export class Queue {
  readonly device: Device;
  /** Invocations waiting to run. */
  work = 0;
  private readonly sourceOf: (kernel: GridKernel) => KernelSource;
  private readonly compiled = new Map<GridKernel, Kernel>();
  private readonly owned: DeviceBuffer[] = [];
  private pending: (Omit<Dispatch, "kernel"> & { wanted: GridKernel })[] = [];

  constructor(device: Device, sourceOf: (kernel: GridKernel) => KernelSource) {
    this.device = device;
    this.sourceOf = sourceOf;
  }

  get length(): number {
    return this.pending.length;
  }

  /** A buffer that lives until `release`. */
  buffer<T extends "real" | "u32">(type: T, contents: number | ArrayLike<number>): DeviceBuffer<T> {
    const buffer = this.device.buffer(type, contents);
    this.owned.push(buffer);
    return buffer;
  }

  /** A dispatch that is too long for the device is cut along x. The uniform `first` tells where each part starts. */
  push(wanted: GridKernel, [x, y, z]: [number, number, number], buffers: Buffers, uniforms: Uniforms): void {
    const most = workgroupSize * this.device.limits.workgroups;
    for (let first = 0; first < x; first += most)
      this.pending.push({ wanted, size: [Math.min(most, x - first), y, z], buffers, uniforms: { first, ...uniforms } });
    this.work += x * y * z;
  }

  async flush(): Promise<void> {
    const { pending, compiled } = this;
    this.pending = [];
    this.work = 0;
    const dispatches: Dispatch[] = [];
    for (const { wanted, size, buffers, uniforms } of pending)
      dispatches.push({ kernel: compiled.get(wanted) ?? (await this.compile(wanted)), size, buffers, uniforms });
    if (dispatches.length > 0) await this.device.run(dispatches);
  }

  release(): void {
    this.device.release(...this.owned.splice(0));
  }

  private async compile(wanted: GridKernel): Promise<Kernel> {
    const kernel = await this.device.kernel(this.sourceOf(wanted));
    this.compiled.set(wanted, kernel);
    return kernel;
  }
}
