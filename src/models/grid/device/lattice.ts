/**
 * Fields over the cells of one shape, on a device. Members lie one after another. A grid too large for one buffer is
 * cut into slabs, whose halos are brought up to date after every write.
 */
import { type DeviceBuffer, hostArrayOf, type RealArray } from "../../../device/device.ts";
import { RecordLayout, strideFor } from "../../../device/records.ts";
import { RunError } from "../../../errors.ts";
import { type CellValues, cellCount, type Topology } from "../body.ts";
import { type Packing, packingOf, padded, slabRoom } from "./packing.ts";
import type { Buffers, GridKernel, Queue, Uniforms } from "./queue.ts";

/** A field is known by its place among the lattice's fields. */
export type Field = number;
export type Colour = 0 | 1;

export interface Slab {
  first: number;
  slots: number;
  /** `cells` and `shape`, and what the lattice's kernels share. */
  buffers: Buffers & { cells: DeviceBuffer<"real"> };
}

export const shapeRecord = new RecordLayout({
  first: 1,
  slots: 1,
  halo: 1,
  colourLength: 1,
  sizes: 3,
  strides: 3,
  reaches: 6,
});

const haloKernel = { shader: "halo" };

export class Lattice {
  readonly queue: Queue;
  readonly topology: Topology;
  readonly packing: Packing;
  readonly members: number;
  readonly slabs: Slab[] = [];
  private readonly colourLength: number;
  private readonly Reals: new (
    length: number,
  ) => RealArray;

  constructor(queue: Queue, topology: Topology, fields: number, members: number, shared: Buffers = {}) {
    const Reals = hostArrayOf("real", queue.device.precision);
    this.queue = queue;
    this.topology = topology;
    this.members = members;
    this.packing = packingOf(topology);
    this.Reals = Reals;
    const { slots, halo, strides, reaches } = this.packing;
    const room = slabRoom(this.packing, fields, queue.device.limits.bufferBytes / Reals.BYTES_PER_ELEMENT);
    if (room === 0)
      throw new RunError("One layer of this grid is too large for the device's buffers. Use --device cpu.");
    const each = members > 1 ? slots : padded(Math.max(slots / Math.ceil(slots / room), Math.min(halo, slots)));
    this.colourLength = strideFor(members * each + 2 * halo);
    for (let first = 0; first < slots; first += each) {
      const own = Math.min(each, slots - first);
      const shape = queue.buffer("u32", [
        first,
        own,
        halo,
        this.colourLength,
        ...topology.shape,
        ...strides,
        ...reaches,
      ]);
      const cells = queue.buffer("real", 2 * fields * this.colourLength);
      this.slabs.push({ first, slots: own, buffers: { ...shared, cells, shape } });
    }
  }

  /** Queues a kernel for every cell of one colour, or of both. */
  each(kernel: GridKernel, uniforms: Uniforms, writes: Field[], colour?: Colour): void {
    const given = { colour: colour ?? 0, ...uniforms };
    const reach = colour !== undefined && this.slabs.length === 1 ? this.packing.halo : 0;
    for (const { slots, buffers } of this.slabs)
      this.queue.push(kernel, [slots, this.members, colour === undefined ? 2 : 1], buffers, given, reach);
    this.share(writes, colour);
  }

  /** For sweeps, in which each slab needs the results of the one before. */
  inTurn(backward: boolean, writes: Field[], sweep: (slab: Slab) => void): void {
    for (const slab of backward ? this.slabs.toReversed() : this.slabs) {
      sweep(slab);
      this.share(writes);
    }
  }

  /** Queues the copies that bring the halos of these fields up to date. */
  share(fields: Field[], only?: Colour): void {
    const { halo } = this.packing;
    const copy = (from: Slab, origin: number, to: Slab, destination: number) => {
      const buffers = { cells: to.buffers.cells, other_cells: from.buffers.cells };
      this.queue.push(haloKernel, [halo, 1, 1], buffers, { count: halo, origin, destination });
    };
    for (let i = 1; i < this.slabs.length; i++) {
      const [lower, upper] = [this.slabs[i - 1], this.slabs[i]];
      for (const field of fields) {
        for (const colour of only === undefined ? [0, 1] : [only]) {
          const start = this.startOf(field, colour, 0);
          copy(lower, start + lower.slots - halo, upper, start - halo);
          copy(upper, start, lower, start + lower.slots);
        }
      }
    }
  }

  /** Room for one member's field on the host, by colour. Any number of writes can share it. */
  staging(): RealArray[] {
    return [new this.Reals(this.packing.slots), new this.Reals(this.packing.slots)];
  }

  write(field: Field, member: number, value: CellValues, colours = this.staging()): void {
    const { halo } = this.packing;
    const [nx] = this.topology.shape;
    this.eachRow((j, k, start) => {
      for (let i = 0; i < nx; i++) colours[(start + i) & 1][(start + i) >> 1] = value(i, j, k);
    });
    for (const { first, slots: own, buffers } of this.slabs) {
      const from = Math.max(first - halo, 0);
      for (const [colour, values] of colours.entries()) {
        const at = this.startOf(field, colour, member) + from - first;
        this.queue.device.write(buffers.cells, values.subarray(from, first + own + halo), at);
      }
    }
  }

  /** One member's field, with x fastest. */
  async read(field: Field, member: number): Promise<RealArray> {
    const [nx] = this.topology.shape;
    const values = new this.Reals(cellCount(this.topology.shape));
    for (const { first, slots, buffers } of this.slabs) {
      const colours = await Promise.all(
        [0, 1].map((colour) => this.queue.device.read(buffers.cells, this.startOf(field, colour, member), slots)),
      );
      this.eachRow((_j, _k, start, index) => {
        const local = start - 2 * first;
        const end = Math.min(nx, 2 * slots - local);
        for (let i = Math.max(0, -local); i < end; i++) values[index + i] = colours[(local + i) & 1][(local + i) >> 1];
      });
    }
    return values;
  }

  /** Visits each row with the number and the index of its first cell. */
  private eachRow(visit: (j: number, k: number, start: number, index: number) => void): void {
    const [nx, ny, nz] = this.topology.shape;
    const { strides } = this.packing;
    for (let k = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) visit(j, k, j * strides[1] + k * strides[2], nx * (j + ny * k));
    }
  }

  private startOf(field: Field, colour: number, member: number): number {
    return (2 * field + colour) * this.colourLength + this.packing.halo + member * this.packing.slots;
  }
}
