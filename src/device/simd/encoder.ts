/** Turns dispatches into a runner's table, and their arguments into blocks on the heap. */
import type { DeviceBuffer, Dispatch, ElementType, Precision } from "../device.ts";
import { argumentsOf, storeUniform } from "../interface.ts";
import type { Heap } from "./heap.ts";
import type { Promoter, SimdKernel } from "./promotion.ts";
import { entryLength, field } from "./runner.ts";
import { markTiles } from "./tiling.ts";

export interface SimdBuffer<T extends ElementType = ElementType> extends DeviceBuffer<T> {
  address: number;
}

interface Encoded {
  kernel: SimdKernel;
  size: Dispatch["size"];
  /** The lanes of the native code that would suit it, and how often the last job ran it. */
  nativeLanes: number;
  uses: number;
  /** The first fields of its entry in the table. `inputs` counts from the start of the job's blocks. */
  entry: number[];
  /** Two words for each argument. */
  block: number[];
  /** The last job that gave its block a place. */
  job: number;
}

/** Threads meet after every dispatch, which costs as much as a stencil over about this many groups of lanes. */
const leastStencilGroups = 2048;
const argument = new DataView(new ArrayBuffer(8));

export class Encoder {
  private readonly heap: Heap;
  private readonly precision: Precision;
  private readonly threads: number;
  private readonly lasting = new WeakMap<Dispatch, Encoded>();
  private readonly promoter: Promoter;
  private jobs = 0;

  constructor(heap: Heap, precision: Precision, threads: number, promoter: Promoter) {
    this.promoter = promoter;
    this.heap = heap;
    this.precision = precision;
    this.threads = threads;
  }

  /** `inputs` is the heap address of the blocks, which the caller frees. */
  encode(dispatches: readonly Dispatch[]) {
    const job = ++this.jobs;
    const all = dispatches.map((it) => this.lasting.get(it) ?? this.encodeOne(it));
    const placed: Encoded[] = [];
    let [bytes, mostGroups, scratchBytes] = [0, 0, 0];
    for (const encoded of all) {
      encoded.uses = encoded.job === job ? encoded.uses + 1 : 1;
      if (encoded.job === job) continue;
      const {
        kernel,
        nativeLanes,
        size: [x, y = 1, z = 1],
      } = encoded;
      const variant = this.promoter.variantOf(kernel, nativeLanes);
      const { id, lanes } = variant;
      const perRow = Math.ceil(x / lanes);
      encoded.job = job;
      encoded.entry = [id, bytes, lanes, perRow, y, perRow * y * z];
      bytes += 4 * encoded.block.length;
      mostGroups = Math.max(mostGroups, Math.ceil(x / kernel.lanes) * y * z);
      scratchBytes = Math.max(scratchBytes, variant.scratchBytes);
      placed.push(encoded);
    }
    const inputs = this.heap.allocateDirty(bytes);
    const words = new Int32Array(this.heap.memory.buffer, inputs, bytes / 4);
    let next = 0;
    for (const { block } of placed) for (let i = 0; i < block.length; i++) words[next++] = block[i];

    const leastGroups = dispatches.some((it) => it.reach || it.lasting) ? leastStencilGroups : 1;
    const threads = Math.min(this.threads, Math.ceil(mostGroups / leastGroups) || 1);
    const Memory = threads > 1 ? SharedArrayBuffer : ArrayBuffer;
    const table = new Int32Array(new Memory(4 * entryLength * all.length));
    for (let i = 0; i < all.length; i++) {
      const { entry } = all[i];
      for (let j = 0; j < entry.length; j++) table[i * entryLength + j] = entry[j];
      table[i * entryLength + field.inputs] += inputs;
    }
    if (mostGroups > leastGroups) markTiles(table, dispatches, threads);
    const claims = new Int32Array(new Memory(4 * entryLength * threads));
    const loads = placed.map(({ kernel, nativeLanes, uses, entry }) => ({
      kernel,
      nativeLanes,
      invocations: uses * entry[field.groups] * entry[field.lanes],
    }));
    return { table, claims, inputs, threads, scratchBytes, loads };
  }

  private encodeOne(dispatch: Dispatch): Encoded {
    const kernel = dispatch.kernel as SimdKernel;
    const { buffers, uniforms } = argumentsOf(kernel, dispatch);
    const block: number[] = [];
    for (const buffer of buffers) block.push((buffer as SimdBuffer).address | 0, 0, buffer.length, 0);
    for (const [i, { type }] of (kernel.uniforms?.fields ?? []).entries()) {
      storeUniform(argument, 0, type, uniforms[i], this.precision);
      block.push(argument.getInt32(0, true), argument.getInt32(4, true));
    }
    const { size } = dispatch;
    const encoded = {
      kernel,
      size,
      nativeLanes: this.promoter.lanesFor(kernel, size),
      uses: 0,
      entry: [],
      block,
      job: 0,
    };
    if (dispatch.lasting) this.lasting.set(dispatch, encoded);
    return encoded;
  }
}
