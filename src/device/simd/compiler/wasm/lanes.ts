/**
 * Where registers live in WebAssembly. The invocations that run together form `parts` of four lanes each.
 *
 *   varying real        one vector a part in f32; two, its halves, in f64
 *   varying integer     one i32x4 a part; a bool is all ones or all zeros in each lane
 *   uniform real        one vector with every lane alike, so that it rounds exactly as a varying one
 *   other               one i32; a consecutive integer holds its first lane
 */
import type { Precision } from "../../../device.ts";
import type { Register, ScalarType } from "../ir.ts";

/** One vector of a register. */
export interface Slot {
  part: number;
  half: number;
}

export class Lanes {
  readonly precision: Precision;
  readonly parts: number[];
  readonly count: number;
  /** The vector shape of reals. */
  readonly shape: "f32x4" | "f64x2";
  /** Registers that live only within one part's run of straight code, by the local they borrow. */
  readonly borrowed = new Map<Register, number>();
  private readonly locals = new Map<string, "i32" | "v128">();

  constructor(precision: Precision, parts: number) {
    this.precision = precision;
    this.parts = Array.from({ length: parts }, (_, part) => part);
    this.count = 4 * parts;
    this.shape = precision === "f32" ? "f32x4" : "f64x2";
  }

  bytes(type: ScalarType): number {
    return type === "real" && this.precision === "f64" ? 8 : 4;
  }

  slots(type: ScalarType, part: number): Slot[] {
    return (this.bytes(type) === 8 ? [0, 1] : [0]).map((half) => ({ part, half }));
  }

  /** Bytes from a value's first lane to this slot, when the lanes lie side by side in memory. */
  offset(type: ScalarType, { part, half }: Slot): number {
    return 4 * part * this.bytes(type) + 16 * half;
  }

  local(name: string, type: "i32" | "v128"): string {
    this.locals.set(name, type);
    return `$${name}`;
  }

  declarations(): string {
    return [...this.locals].map(([name, type]) => `(local $${name} ${type})`).join(" ");
  }

  isScalar(register: Register): boolean {
    return register.type !== "real" && register.spread !== "varying";
  }

  scalar(register: Register): string {
    if (register.constant !== undefined) return `(i32.const ${register.constant | 0})`;
    return `(local.get ${this.nameOf(register, { part: 0, half: 0 })})`;
  }

  /** Any register as a vector, whatever its spread. */
  vector(register: Register, slot: Slot): string {
    const { constant, type, spread } = register;
    if (constant !== undefined && type === "real") return this.realConstant(constant);
    if (constant !== undefined) return integerConstant(type === "bool" ? -constant : constant);
    if (!this.isScalar(register)) return `(local.get ${this.nameOf(register, slot)})`;
    if (type === "bool") return `(i32x4.splat (i32.sub (i32.const 0) ${this.scalar(register)}))`;
    const first = `(i32x4.splat ${this.scalar(register)})`;
    return spread === "uniform" ? first : `(i32x4.add ${first} ${this.laneNumbers(slot.part, 1)})`;
  }

  set(register: Register, slot: Slot, value: string): string {
    return `(local.set ${this.nameOf(register, slot)} ${value})`;
  }

  /** Each lane's number, times `scale`. */
  laneNumbers(part: number, scale: number): string {
    return `(v128.const i32x4 ${[0, 1, 2, 3].map((lane) => (4 * part + lane) * scale).join(" ")})`;
  }

  /** A part's 32-bit mask, widened to cover the lanes of one slot of `type`. */
  widen(mask: string, type: ScalarType, { half }: Slot): string {
    if (this.bytes(type) === 4) return mask;
    return shuffleWords(half ? [2, 2, 3, 3] : [0, 0, 1, 1], mask, mask);
  }

  realConstant(value: number): string {
    const view = new DataView(new ArrayBuffer(8));
    if (this.precision === "f32") view.setFloat32(0, value, true);
    else view.setFloat64(0, value, true);
    const words = [0, 4, 0, 4].map((at) => view.getInt32(this.precision === "f32" ? 0 : at, true));
    return `(v128.const i32x4 ${words.join(" ")})`;
  }

  private nameOf(register: Register, { part, half }: Slot): string {
    if (this.isScalar(register)) return this.local(`r${register.id}`, "i32");
    if (register.spread === "uniform") return this.local(`r${register.id}`, "v128");
    const shared = this.borrowed.get(register);
    const owner = shared === undefined ? `r${register.id}_${part}` : `t${shared}`;
    return this.local(`${owner}_${register.type === "real" ? half : 0}`, "v128");
  }
}

export function integerConstant(value: number): string {
  return `(v128.const i32x4 ${`${value | 0} `.repeat(4)})`;
}

/** Picks four 32-bit words from the eight of two vectors. */
export function shuffleWords(words: number[], first: string, second: string): string {
  const bytes = words.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte));
  return `(i8x16.shuffle ${bytes.join(" ")} ${first} ${second})`;
}
