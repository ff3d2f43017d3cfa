/** One description of a buffer's fields, for the host and the shader alike. */
import type { RealArray } from "./device.ts";

export class RecordLayout<Field extends string> {
  readonly offsets = {} as Record<Field, number>;
  /** Values in one record. */
  readonly length: number;

  /** `sizes` gives each field's number of values, in order. */
  constructor(sizes: Record<Field, number>) {
    let next = 0;
    for (const [field, size] of Object.entries<number>(sizes)) {
      this.offsets[field as Field] = next;
      next += size;
    }
    this.length = next;
  }

  /** The offsets as shader constants: with the prefix STATE, the field `lastStep` is STATE_LAST_STEP. */
  constants(prefix: string): Record<string, number> {
    const spell = (field: string) => `${prefix}_${field.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
    return Object.fromEntries(Object.entries<number>(this.offsets).map(([field, offset]) => [spell(field), offset]));
  }
}

/**
 * The distance between a member's fields when members lie side by side. It is a whole number of cache lines, and an
 * odd one, since a power of two would send every field to the same cache set.
 */
export function strideFor(members: number): number {
  return 16 * (Math.ceil(members / 16) | 1);
}

/** One member's fields within a buffer that holds members side by side. */
export class Fields {
  private readonly data: RealArray;
  private readonly stride: number;
  private readonly member: number;

  constructor(data: RealArray, stride: number, member: number) {
    this.data = data;
    this.stride = stride;
    this.member = member;
  }

  get(field: number): number {
    return this.data[field * this.stride + this.member];
  }

  set(field: number, value: number): void {
    this.data[field * this.stride + this.member] = value;
  }

  setAll(first: number, values: ArrayLike<number>): void {
    for (let i = 0; i < values.length; i++) this.set(first + i, values[i]);
  }
}
