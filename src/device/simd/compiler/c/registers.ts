/** Where registers live in C: a varying one in a vector for each part, and any other in a scalar. */
import type { Precision } from "../../../device.ts";
import type { Register, ScalarType } from "../ir.ts";
import type { LaneSet } from "../target.ts";
import type { VectorBits } from "./prelude.ts";

export const vectorType = (type: ScalarType) => (type === "real" ? "vr" : type === "bool" ? "vm" : "vu");

function realLiteral(value: number): string {
  const size = Number.isNaN(value)
    ? '__builtin_nan("")'
    : Math.abs(value) < Infinity
      ? Math.abs(value).toExponential()
      : "__builtin_inf()";
  return `(real)${value < 0 || Object.is(value, -0) ? "-" : ""}${size}`;
}

export class Registers {
  readonly realBytes: number;
  /** Lanes in one part, and in all. */
  readonly width: number;
  readonly count: number;
  readonly parts: number[];
  private readonly locals = new Map<string, string>();

  constructor(precision: Precision, bits: VectorBits, count: number) {
    this.realBytes = precision === "f32" ? 4 : 8;
    this.width = bits / 8 / this.realBytes;
    this.count = count;
    this.parts = Array.from({ length: count / this.width }, (_, part) => part);
  }

  local(name: string, type: string): string {
    this.locals.set(name, type);
    return name;
  }

  declarations(): string {
    return [...this.locals].map(([name, type]) => `${type} ${name};`).join("\n");
  }

  /** A register that is not varying. A consecutive one gives its first lane. */
  scalar({ constant, type, id }: Register): string {
    if (constant === undefined) return this.local(`r${id}`, type === "real" ? "real" : "u32");
    return type === "real" ? `(${realLiteral(constant)})` : `${constant >>> 0}u`;
  }

  vector(register: Register, part: number): string {
    const type = vectorType(register.type);
    if (register.spread === "varying") return this.local(`r${register.id}_${part}`, type);
    const scalar = this.scalar(register);
    return register.spread === "consecutive"
      ? `(lane + (${scalar} + ${part * this.width}))`
      : `spread_${type}(${scalar})`;
  }

  set(register: Register, part: number, value: string): string {
    return `${register.spread === "varying" ? this.vector(register, part) : this.scalar(register)} = ${value};`;
  }
}

/** Held twice: as vectors to blend with, and as one bit a lane to branch on. */
export class Mask implements LaneSet {
  private readonly registers: Registers;
  private readonly name: string;

  constructor(registers: Registers, name: string) {
    this.registers = registers;
    this.name = name;
  }

  get bits(): string {
    return this.registers.local(this.name, "set");
  }

  get everyLane(): string {
    return `(~(set)0 >> ${64 - this.registers.count})`;
  }

  vector(part: number): string {
    return this.registers.local(`${this.name}_${part}`, "vm");
  }

  fill(): string {
    return this.set("=", () => "spread_vm(1)", this.everyLane);
  }

  copy(other: Mask): string {
    return this.set("=", (part) => other.vector(part), other.bits);
  }

  from(condition: Register): string {
    const { registers } = this;
    const bits = registers.parts.map((part) => `bits_of(${this.vector(part)}) << ${part * registers.width}`);
    return this.set("=", (part) => registers.vector(condition, part), bits.join(" | "));
  }

  keep(other: Mask): string {
    return this.set("&=", (part) => other.vector(part), other.bits);
  }

  remove(other: Mask): string {
    return this.set("&= ~", (part) => other.vector(part), other.bits);
  }

  private set(operator: string, vector: (part: number) => string, bits: string): string {
    const vectors = this.registers.parts.map((part) => `${this.vector(part)} ${operator} ${vector(part)};`);
    return `${vectors.join(" ")} ${this.bits} ${operator} ${bits};`;
  }
}
