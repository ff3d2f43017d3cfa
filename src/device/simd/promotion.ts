/**
 * Moves a kernel from WebAssembly to native code once that pays. Both give the same bits, so it may happen at any dispatch.
 * The cache is looked in after a moment's work. A build starts, in the background, once the kernel has run for about as
 * long as the build will take, so that a short job never pays for one. If the job ends first, the next run builds at once, and waits.
 */
import { RunError } from "../../errors.ts";
import { digestOf, readWhole, writeCached } from "../../host/cache.ts";
import { buildNative, findNative, findToolchain, keyOf, type Toolchain } from "../../host/native.ts";
import type { Precision } from "../device.ts";
import type { LoadedKernel } from "./kernels.ts";

export type Kernels = "auto" | "wasm" | "native";

/** Code that the runners have, under its number. */
export interface Variant {
  id: number;
  lanes: number;
  scratchBytes: number;
}

interface Candidate {
  /** Milliseconds of all threads that it would have run for. */
  spent: number;
  variant?: Variant;
  key?: string;
  build?: Promise<void>;
}

export interface SimdKernel extends LoadedKernel, Variant {
  /** By lanes. */
  candidates: Map<number, Candidate>;
}

/** Each row of a recurrence waits on the last, so width pays only with this many vectors in flight. */
const vectorsInFlight = 4;
/** A narrow kernel is one vector of WebAssembly already, and wider ones would gain it nothing. */
const narrowLanes = 4;
const beforeLooking = 10;
const longestWait = 15_000;
/** Milliseconds to build, for the headers and for each byte of the kernel's WebAssembly. */
const buildTime = { fixed: 600, each: 0.02 };

/** The cache's entry for a build that was given up. */
const wishFor = (key: string) => digestOf([key, "wanted"]);

export class Promoter {
  /** Whether any dispatch has run natively. */
  hasPromoted = false;
  private readonly kernels: Kernels;
  private readonly precision: Precision;
  private readonly threads: number;
  private readonly register: (path: string) => number;
  private readonly closing = new AbortController();
  /** The keys of builds that have started and not ended. */
  private readonly building = new Set<string>();
  private hasWish = false;
  private found: { toolchain?: Toolchain } | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  /** `register` gives a module to the runners, and returns its number. */
  constructor(kernels: Kernels, precision: Precision, threads: number, register: (path: string) => number) {
    this.kernels = kernels;
    this.precision = precision;
    this.threads = threads;
    this.register = register;
    if (kernels === "native" && !this.toolchain)
      throw new RunError(
        "Native kernels need Linux on x86-64 with AVX2, and a C compiler. Install gcc or clang, or use --kernels wasm.",
      );
  }

  get toolchain(): Toolchain | undefined {
    this.found ??= { toolchain: this.kernels === "wasm" ? undefined : findToolchain() };
    return this.found.toolchain;
  }

  /** The lanes that suit a dispatch: no more than keep every thread busy, and no invocation beyond its workgroups. */
  lanesFor(
    { lanes: fewest, workgroupSize }: SimdKernel,
    [x, y = 1, z = 1]: readonly [number, number?, number?],
  ): number {
    let lanes = (vectorsInFlight * fewest * (this.toolchain?.bits ?? 128)) / 512;
    const suits = () =>
      (x % lanes === 0 || (workgroupSize[0] % lanes === 0 && x > lanes)) &&
      Math.ceil(x / lanes) * y * z >= this.threads;
    while (lanes > fewest && !suits()) lanes /= 2;
    return lanes;
  }

  variantOf(kernel: SimdKernel, lanes: number): Variant {
    const variant = kernel.candidates.get(lanes)?.variant;
    this.hasPromoted ||= variant !== undefined;
    return variant ?? kernel;
  }

  /** Counts the time that a kernel has taken. Where native code is demanded, gives the build to wait for. */
  charge(kernel: SimdKernel, lanes: number, milliseconds: number): Promise<void> | undefined {
    const { toolchain, precision } = this;
    if (kernel.lanes === narrowLanes) return undefined;
    const own = kernel.candidates.get(lanes) ?? { spent: 0 };
    kernel.candidates.set(lanes, own);
    own.spent += this.kernels === "native" ? Infinity : milliseconds;
    if (!toolchain || own.variant || own.spent < beforeLooking) return undefined;
    const adopt = (path: string | undefined) => {
      const scratchBytes = kernel.scratchScalars * lanes * (precision === "f32" ? 4 : 8);
      if (path) own.variant = { id: this.register(path), lanes, scratchBytes };
    };
    if (!own.key) {
      own.key = keyOf(`${kernel.identity()} ${lanes}`, toolchain);
      adopt(findNative(own.key));
      if (!own.variant)
        void readWhole(wishFor(own.key)).then((wish) => {
          if (!wish) return;
          own.spent = Infinity;
          this.hasWish = true;
        });
    }
    const { key } = own;
    if (own.variant || own.spent < buildTime.fixed + buildTime.each * kernel.size) return undefined;
    // A failed build is not tried again, and WebAssembly goes on.
    if (own.build) return this.kernels === "native" ? own.build : undefined;
    own.build = this.queue.then(async () =>
      adopt(
        findNative(key) ??
          (await buildNative(key, await kernel.inC(toolchain.bits, lanes), toolchain, this.closing.signal)),
      ),
    );
    this.building.add(key);
    this.queue = own.build.catch(() => {}).then(() => this.building.delete(key));
    return this.kernels === "native" ? own.build : undefined;
  }

  /** Gives up any build in hand, unless an earlier run has done so already. */
  async close(): Promise<void> {
    if (this.hasWish && this.building.size > 0) {
      const timer = setTimeout(() => this.closing.abort(), longestWait);
      await this.queue;
      clearTimeout(timer);
    }
    const unfinished = [...this.building];
    this.closing.abort();
    await Promise.all([this.queue, ...unfinished.map((it) => writeCached(wishFor(it), [Uint8Array.of(1)]))]);
  }
}
