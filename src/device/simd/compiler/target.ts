/** What the emitter asks of a language. The invocations that run together form `parts`, of one vector each. */
import type { Assign, Atomic, Compute, Load, Region, Register, Store } from "./ir.ts";

/** A set of lanes. Each method gives the text that changes it. */
export interface LaneSet {
  /** A condition, which holds when the set has any lane. */
  readonly bits: string;
  fill(): string;
  copy(other: this): string;
  /** Becomes the lanes where a varying bool is true. */
  from(condition: Register): string;
  keep(other: this): string;
  remove(other: this): string;
}

export interface Target<Mask extends LaneSet> {
  readonly parts: number[];
  /** Told of a register that lives only within one part's run of straight code, with its place there. */
  borrow?(register: Register, position: number): void;
  mask(name: string): Mask;
  compute(instruction: Compute, part: number): string;
  load(instruction: Load, part: number): string;
  /** A contiguous store, in the lanes of `only` if that is given. */
  store(instruction: Store, part: number, only?: Mask): string;
  blend(instruction: Assign, part: number, only: Mask): string;
  /** For all parts. It touches no idle lane's element, which another thread may own. */
  guardedStore(instruction: Store, active: Mask): string;
  atomic(instruction: Atomic, active: Mask): string;
  /** Conditions. */
  holds(uniform: Register): string;
  same(a: Mask, b: Mask): string;
  when(condition: string, taken: string, otherwise?: string): string;
  repeat(body: string): string;
  block(region: Region, body: string): string;
  /** Goes to the end of a block. */
  leave(region: Region): string;
}
