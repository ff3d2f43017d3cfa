/**
 * How cells are numbered. Rows and planes are padded to odd lengths, so a cell's colour is the parity of its number,
 * and each colour is stored apart, at slot = number / 2. Every neighbour is then a fixed distance away in the other
 * colour, and a stage is one flat loop. Links across the end of a row have no conductance, so it needs no tests.
 */
import { directionsOf, type Topology, type Triple } from "../body.ts";

export interface Packing {
  strides: Triple;
  /** Of one colour of one member. */
  slots: number;
  /** For each direction, how many slots the neighbour above lies beyond the next cell along x. */
  reaches: number[];
  /** Slots that a cell may read beyond either end. */
  halo: number;
}

/** Whole workgroups. */
export function padded(slots: number): number {
  return 64 * Math.ceil(slots / 64);
}

export function packingOf(topology: Topology): Packing {
  const [nx, ny, nz] = topology.shape;
  const odd = (count: number) => count + 1 - (count % 2);
  const strides: Triple = [1, odd(nx), odd(nx) * odd(ny)];
  const reaches = directionsOf(topology).map(({ axis, step }) => Math.floor((step * strides[axis]) / 2));
  const numbers = nx + (ny - 1) * strides[1] + (nz - 1) * strides[2];
  return { strides, slots: padded(numbers / 2), reaches, halo: padded(Math.max(...reaches) + 1) };
}

/** The reals that one field of so many members takes. */
export function fieldLength({ slots, halo }: Packing, members = 1): number {
  return 2 * (members * slots + 2 * halo + 32);
}

/** The slots that a slab may have, in a buffer of so many reals. It is 0 if not even one layer fits. */
export function slabRoom({ slots, halo }: Packing, fields: number, reals: number): number {
  const room = reals / (2 * fields) - 2 * halo - 96;
  return room < Math.min(halo, slots) ? 0 : room;
}

/** Cells along x that one invocation of a wavefront takes. */
export const runCells = 16;
