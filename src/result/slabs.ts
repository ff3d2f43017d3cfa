/** Cuts a row-major array into boxes that are each one run of memory: part of one axis, and all of those after it. */

export function product(lengths: readonly number[]): number {
  return lengths.reduce((a, b) => a * b, 1);
}

export interface Slab {
  /** Its place in the array, and its number of values, which is smaller at the end of the cut axis. */
  start: number;
  length: number;
  /** Its position among the boxes, along each axis. */
  position: number[];
}

export class Slabs {
  /** The shape of a full box. */
  readonly box: number[];
  readonly count: number;
  private readonly grid: number[];
  /** Values in a full box, and in one sweep of the cut axis. */
  private readonly full: number;
  private readonly sweep: number;
  private readonly boxesInSweep: number;

  constructor(shape: readonly number[], mostValues: number) {
    const axis = Math.max(
      0,
      shape.findIndex((_, i) => product(shape.slice(i + 1)) <= mostValues),
    );
    const fitting = Math.floor(mostValues / product(shape.slice(axis + 1)));
    this.boxesInSweep = Math.ceil((shape[axis] ?? 1) / fitting);
    this.box = shape.map((length, i) => (i < axis ? 1 : i === axis ? Math.ceil(length / this.boxesInSweep) : length));
    this.grid = shape.map((length, i) => Math.ceil(length / this.box[i]));
    this.count = product(this.grid);
    this.full = product(this.box);
    this.sweep = product(shape.slice(axis));
  }

  at(index: number): Slab {
    const within = (index % this.boxesInSweep) * this.full;
    const position = this.grid.map((boxes, i) => Math.floor(index / product(this.grid.slice(i + 1))) % boxes);
    return {
      start: Math.floor(index / this.boxesInSweep) * this.sweep + within,
      length: Math.min(this.full, this.sweep - within),
      position,
    };
  }

  /** The index of the slab that holds a value. */
  holding(value: number): number {
    return Math.floor(value / this.sweep) * this.boxesInSweep + Math.floor((value % this.sweep) / this.full);
  }

  *[Symbol.iterator](): Generator<Slab> {
    for (let index = 0; index < this.count; index++) yield this.at(index);
  }
}
