/** A set of lanes, held twice: as vectors to blend with, and as one bit a lane to branch on. */
import type { Register, ScalarType } from "../ir.ts";
import type { LaneSet } from "../target.ts";
import { integerConstant, type Lanes, type Slot } from "./lanes.ts";
import { selectLanes } from "./relaxed.ts";

export class Mask implements LaneSet {
  private readonly lanes: Lanes;
  private readonly name: string;

  constructor(lanes: Lanes, name: string) {
    this.lanes = lanes;
    this.name = name;
  }

  get bits(): string {
    return `(local.get ${this.lanes.local(this.name, "i32")})`;
  }

  get isFull(): string {
    return `(i32.eq ${this.bits} ${this.everyLane})`;
  }

  fill(): string {
    return this.set(() => integerConstant(-1), this.everyLane);
  }

  copy(other: Mask): string {
    return this.set((part) => other.vector(part), other.bits);
  }

  from(register: Register): string {
    const condition = (part: number) => this.lanes.vector(register, { part, half: 0 });
    const bits = this.lanes.parts.map((part) => `(i32.shl (i32x4.bitmask ${condition(part)}) (i32.const ${4 * part}))`);
    return this.set(
      condition,
      bits.reduce((low, high) => `(i32.or ${low} ${high})`),
    );
  }

  keep(other: Mask): string {
    return this.set(
      (part) => `(v128.and ${this.vector(part)} ${other.vector(part)})`,
      `(i32.and ${this.bits} ${other.bits})`,
    );
  }

  remove(other: Mask): string {
    const bits = `(i32.and ${this.bits} (i32.xor ${other.bits} (i32.const -1)))`;
    return this.set((part) => `(v128.andnot ${this.vector(part)} ${other.vector(part)})`, bits);
  }

  /** `inside` for lanes of the set, `outside` for the rest. */
  blend(inside: string, outside: string, type: ScalarType, slot: Slot): string {
    return selectLanes(inside, outside, this.lanes.widen(this.vector(slot.part), type, slot));
  }

  private get everyLane(): string {
    return `(i32.const ${(2 ** this.lanes.count - 1) | 0})`;
  }

  private vector(part: number): string {
    return `(local.get ${this.lanes.local(`${this.name}_${part}`, "v128")})`;
  }

  private set(vector: (part: number) => string, bits: string): string {
    const { lanes, name } = this;
    const vectors = lanes.parts.map((part) => `(local.set ${lanes.local(`${name}_${part}`, "v128")} ${vector(part)})`);
    return `${vectors.join(" ")} (local.set ${lanes.local(name, "i32")} ${bits})`;
  }
}
