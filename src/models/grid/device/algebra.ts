/** Sums, dot products and norms of whole fields. */
import type { DeviceBuffer } from "../../../device/device.ts";
import type { Field, Lattice } from "./lattice.ts";
import type { GridKernel } from "./queue.ts";

export const blockSlots = 8192;
const lanes = 64;

const combine = { shader: "combine" };
const byMember = { shader: "combine", variant: "BY_MEMBER" };
const quotient = { shader: "combine", variant: "QUOTIENT" };
const products = { shader: "reduce" };
const largest = { shader: "reduce", variant: "LARGEST", readsInputs: true };

export type Term = [weight: number, field: Field];

export class Algebra {
  private readonly lattice: Lattice;
  private readonly blocks: number;
  private readonly partials: DeviceBuffer<"real">;
  private readonly factors: DeviceBuffer<"real">;

  constructor(lattice: Lattice) {
    const { queue, slabs, members } = lattice;
    this.lattice = lattice;
    this.blocks = Math.ceil(slabs[0].slots / blockSlots);
    this.partials = queue.buffer("real", lanes * this.blocks * slabs.length * members);
    this.factors = queue.buffer("real", members);
    for (const { buffers } of slabs) Object.assign(buffers, { partials: this.partials, factors: this.factors });
  }

  /** Only the first two terms may be `out` itself. */
  sum(out: Field, ...terms: Term[]): void {
    const [[a, x], [b, y] = [0, x], ...rest] = terms;
    this.lattice.each(combine, { out, a, x, b, y }, [out]);
    for (const [b, y] of rest) if (b !== 0) this.lattice.each(combine, { out, a: 1, x: out, b, y }, [out]);
  }

  /** Sets the members' factors for the `addScaled` calls of the next flush. */
  scaleBy(factors: number[]): void {
    this.lattice.queue.device.write(this.factors, factors);
  }

  /** out = x + factor y */
  addScaled(out: Field, x: Field, y: Field): void {
    this.lattice.each(byMember, { out, a: 1, x, b: 1, y }, [out]);
  }

  /** out *= x / y */
  timesRatio(out: Field, x: Field, y: Field): void {
    this.lattice.each(quotient, { out, a: 0, x, b: 0, y }, [out]);
  }

  /** Runs all that is queued, and gives each member's x · y. */
  dot(x: Field, y: Field): Promise<number[]> {
    return this.reduce(products, { x, y, absolute: 0, relative: 0 }, (a, b) => a + b);
  }

  /** Likewise, the largest |x| / (absolute + relative |T|), with T from the field y. */
  largest(x: Field, y: Field, absolute: number, relative: number): Promise<number[]> {
    return this.reduce(largest, { x, y, absolute, relative }, Math.max);
  }

  private async reduce(kernel: GridKernel, uniforms: Record<string, number>, join: (a: number, b: number) => number) {
    const { queue, slabs, members } = this.lattice;
    const { blocks } = this;
    for (const [i, { buffers }] of slabs.entries())
      queue.push(kernel, [lanes, blocks, members], buffers, { ...uniforms, blocks, start: lanes * blocks * i });
    await queue.flush();
    const partials = await queue.device.read(this.partials);
    const each = partials.length / members;
    return Array.from({ length: members }, (_, member) => {
      let total = 0;
      for (let i = member * each; i < (member + 1) * each; i++) total = join(total, partials[i]);
      return total;
    });
  }
}
