/** The CPU device: kernels compiled to WebAssembly SIMD, run by worker threads over one shared memory. */
import { startThread, type Thread, yieldToEvents } from "../../host/threads.ts";
import {
  cachingKernels,
  checkRange,
  type Device,
  type DeviceBuffer,
  type DeviceLimits,
  type Dispatch,
  type ElementType,
  type HostArrays,
  hostArrayOf,
  type Precision,
} from "../device.ts";
import { argumentsOf, type KernelInterface, Shader, storeUniform } from "../shader.ts";
import { type CompiledKernel, compile } from "./compiler/compile.ts";
import { Heap } from "./heap.ts";
import { entryLength, field, type Job, Runner } from "./runner.ts";
import { markTiles } from "./tiling.ts";

interface SimdKernel extends KernelInterface, CompiledKernel {
  id: number;
}
interface SimdBuffer<T extends ElementType = ElementType> extends DeviceBuffer<T> {
  address: number;
}
interface Hand {
  thread: Thread<Job, string | undefined>;
  modulesSent: number;
}

/** Enough chunks that threads finish together, and few enough that claiming them costs little. */
const chunksPerThread = 32;
/** A lone thread shares with nobody. Its chunks need only end now and then, to let optimised code take over. */
const loneChunk = 1024;
/** A stencil over so few groups of lanes is done before another thread could join in. */
const fewStencilGroups = 32;

export function cpuName(threads: number): string {
  return `WebAssembly SIMD, ${threads} thread${threads === 1 ? "" : "s"}`;
}

export class SimdDevice implements Device {
  readonly kind = "cpu";
  readonly software = false;
  readonly name: string;
  readonly precision: Precision;
  readonly limits: DeviceLimits;
  private readonly threads: number;
  private readonly heap = new Heap();
  private readonly modules: WebAssembly.Module[] = [];
  private readonly workers: Hand[] = [];
  private readonly mainThread: Hand;
  private queue: Promise<unknown> = Promise.resolve();
  /** Actions in the queue. */
  private waiting = 0;

  constructor(precision: Precision, threads: number) {
    this.precision = precision;
    this.threads = threads;
    this.name = cpuName(threads);
    this.limits = {
      bufferBytes: 2 ** 31,
      workgroups: 2 ** 31,
      team: 1,
      iterations: 2e6,
      cutsLoops: false,
      problems: 1024 * threads,
      updates: 2e8 * threads,
      threads,
    };
    const runner = new Runner();
    const ask = (job: Job) => yieldToEvents().then(() => runner.work(job));
    this.mainThread = { thread: { ask, stop: async () => {} }, modulesSent: 0 };
  }

  readonly kernel = cachingKernels(async (source): Promise<SimdKernel> => {
    const shader = new Shader(source, this.precision);
    const described = shader.describeKernel();
    const compiled = compile(shader, described, this.precision);
    return { ...described, ...compiled, id: this.modules.push(compiled.module) - 1 };
  });

  buffer<T extends ElementType>(type: T, contents: number | ArrayLike<number>): SimdBuffer<T> {
    const length = typeof contents === "number" ? contents : contents.length;
    const address = this.heap.allocate(length * hostArrayOf(type, this.precision).BYTES_PER_ELEMENT);
    const buffer = { type, length, address };
    if (typeof contents !== "number") this.view(buffer).set(contents);
    return buffer;
  }

  write(buffer: DeviceBuffer, values: ArrayLike<number>, offset = 0): void {
    checkRange(buffer, offset, values.length);
    if (this.waiting === 0) {
      this.view(buffer).set(values, offset);
      return;
    }
    const copy = new (hostArrayOf(buffer.type, this.precision))(values);
    this.inTurn(() => this.view(buffer).set(copy, offset));
  }

  async read<T extends ElementType>(
    buffer: DeviceBuffer<T>,
    offset = 0,
    length = buffer.length - offset,
  ): Promise<HostArrays[T]> {
    checkRange(buffer, offset, length);
    return this.inTurn(() => this.view(buffer).slice(offset, offset + length) as HostArrays[T]);
  }

  release(...buffers: DeviceBuffer[]): void {
    for (const buffer of buffers) this.inTurn(() => this.heap.free((buffer as SimdBuffer).address));
  }

  async run(dispatches: readonly Dispatch[]): Promise<void> {
    const { table, inputs } = this.encode(dispatches);
    let mostGroups = 0;
    let scratchBytes = 0;
    for (const [i, { kernel }] of dispatches.entries()) {
      mostGroups = Math.max(mostGroups, table[i * entryLength + field.groups]);
      scratchBytes = Math.max(scratchBytes, (kernel as SimdKernel).scratchBytes);
    }
    const isSmallStencil = mostGroups <= fewStencilGroups && dispatches.some((it) => it.reach);
    await this.inTurn(async () => {
      const hands = this.handsFor(isSmallStencil ? 1 : mostGroups);
      const scratch = this.heap.allocate(hands.length * scratchBytes);
      const traps = await Promise.all(hands.map((hand, i) => this.ask(hand, table, scratch + i * scratchBytes)));
      this.heap.free(scratch);
      this.heap.free(inputs);
      const trap = traps.find((it) => it);
      if (trap) throw new Error(`A kernel failed: ${trap}`);
    });
  }

  close(): Promise<void> {
    return this.inTurn(async () => void (await Promise.all(this.workers.splice(0).map((it) => it.thread.stop()))));
  }

  private inTurn<T>(action: () => T | Promise<T>): Promise<T> {
    this.waiting++;
    const result = this.queue.then(action).finally(() => this.waiting--);
    this.queue = result.catch(() => {});
    return result;
  }

  private view<T extends ElementType>(buffer: DeviceBuffer<T>): HostArrays[T] {
    return new (hostArrayOf(buffer.type, this.precision))(
      this.heap.memory.buffer,
      (buffer as SimdBuffer<T>).address,
      buffer.length,
    );
  }

  /** Work for one thread stays on this one, so that a small scene never waits for workers to start. */
  private handsFor(groups: number): Hand[] {
    const count = Math.min(this.threads, groups);
    if (count <= 1) return [this.mainThread];
    while (this.workers.length < count) this.workers.push({ thread: startThread("simd"), modulesSent: 0 });
    return this.workers.slice(0, count);
  }

  private ask(hand: Hand, table: Int32Array, scratch: number): Promise<string | undefined> {
    const modules = this.modules.slice(hand.modulesSent);
    hand.modulesSent = this.modules.length;
    return hand.thread.ask({ memory: this.heap.memory, modules, table, scratch });
  }

  /** The job's table, and the heap address of its argument blocks. */
  private encode(dispatches: readonly Dispatch[]): { table: Int32Array; inputs: number } {
    // A dispatch that is repeated is encoded once.
    const distinct = [...new Set(dispatches)];
    const all = distinct.map((it) => argumentsOf(it.kernel as SimdKernel, it));
    const inputs = this.heap.allocate(
      all.reduce((sum, it) => sum + 16 * it.buffers.length + 8 * it.uniforms.length, 0),
    );
    const memory = new DataView(this.heap.memory.buffer);
    let next = inputs;
    const append = (type: ElementType, value: number): void => {
      storeUniform(memory, next, type, value, this.precision);
      next += 8;
    };
    const entries = new Map<Dispatch, number[]>();
    for (const [i, dispatch] of distinct.entries()) {
      const kernel = dispatch.kernel as SimdKernel;
      const [x, y = 1, z = 1] = dispatch.size;
      const perRow = Math.ceil(x / kernel.lanes);
      const groups = perRow * y * z;
      const chunk = Math.max(Math.ceil(groups / (chunksPerThread * this.threads)), this.threads > 1 ? 1 : loneChunk);
      entries.set(dispatch, [kernel.id, next, kernel.lanes, perRow, y, groups, chunk]);
      for (const buffer of all[i].buffers) {
        append("u32", (buffer as SimdBuffer).address);
        append("u32", buffer.length);
      }
      for (const [j, { type }] of (kernel.uniforms?.fields ?? []).entries()) append(type, all[i].uniforms[j]);
    }
    const Memory = this.threads > 1 ? SharedArrayBuffer : ArrayBuffer;
    const table = new Int32Array(new Memory(4 * entryLength * dispatches.length));
    for (let i = 0; i < dispatches.length; i++) {
      const entry = entries.get(dispatches[i]) as number[];
      for (let j = 0; j < entry.length; j++) table[i * entryLength + j] = entry[j];
    }
    markTiles(table, dispatches, this.threads);
    return { table, inputs };
  }
}
