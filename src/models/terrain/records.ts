/** The layout of the terrain kernels' buffers, and their common constants. */
import type { Device, Kernel, KernelSource } from "../../device/device.ts";
import { RecordLayout, strideFor } from "../../device/records.ts";
import type { Grid } from "./placement.ts";

/** The tilt is the level part of a cell's vertical, seen from the centre. */
export const facet = new RecordLayout({ slopeEast: 1, slopeNorth: 1, floor: 1, tiltEast: 1, tiltNorth: 1 });
/** View factors of all land, and of that on the map; the sky's solid angle over 2π; and see reciprocity.ts. */
export const view = new RecordLayout({ land: 1, mapped: 1, solidSky: 1, reciprocity: 1 });
const tap = new RecordLayout({ first: 1, second: 1, columns: 2, rows: 2 });
export const light = new RecordLayout({ direct: 1, cosine: 1, sky: 1, infrared: 1 });
export const sums = new RecordLayout({ direct: 1, brightest: 1, lit: 1, sky: 1 });
export const balance = new RecordLayout({ temperature: 1, absorbed: 1, reflected: 1, infrared: 1 });

/** Stored horizons count this many steps to 90 degrees. */
export const horizonSteps = 32_400;
export const rayGroup = 64;
/** WebGPU's default limit of 128 MiB on a buffer, in values. */
export const bandValues = 2 ** 25;
const block = 1024;

export const cellsOf = ({ columns, rows }: Grid) => columns * rows;

/** The length of a field: the map's cells, and one of level ground. */
export const strideOf = (grid: Grid) => strideFor(cellsOf(grid) + 1);

/** The size of a dispatch for `cell_of`. */
export function overCells(count: number): [number, number] {
  return [Math.min(count, block), Math.ceil(count / block)];
}

export interface Band {
  first: number;
  end: number;
}

/** Cuts the cells into bands that each fit a buffer. */
export function bandsOf(grid: Grid, valuesPerCell: number): Band[] {
  const length = rayGroup * (Math.floor(bandValues / valuesPerCell / rayGroup) - 1);
  const count = Math.ceil(cellsOf(grid) / length);
  return Array.from({ length: count }, (_, i) => ({
    first: i * length,
    end: Math.min((i + 1) * length, cellsOf(grid)),
  }));
}

export function terrainKernel(device: Device, grid: Grid, source: KernelSource): Promise<Kernel> {
  return device.kernel({
    ...source,
    constants: {
      MAP_COLUMNS: grid.columns,
      MAP_ROWS: grid.rows,
      MAP_STRIDE: strideOf(grid),
      MAP_BLOCK: block,
      HORIZON_STEPS: horizonSteps,
      RAY_GROUP: rayGroup,
      TAP_FIELDS: tap.length,
      LIGHT_FIELDS: light.length,
      ...facet.constants("FACET"),
      ...view.constants("VIEW"),
      ...tap.constants("TAP"),
      ...light.constants("LIGHT"),
      ...sums.constants("SUMS"),
      ...balance.constants("BALANCE"),
      ...source.constants,
    },
  });
}

/** A buffer's fields by name, for the map's own cells. */
export function fieldsOf<Field extends string, Values extends Float32Array | Float64Array>(
  values: Values,
  { offsets }: RecordLayout<Field>,
  grid: Grid,
): Record<Field, Values> {
  const entries = Object.entries<number>(offsets).map(([name, field]) => {
    const start = field * strideOf(grid);
    return [name, values.subarray(start, start + cellsOf(grid))];
  });
  return Object.fromEntries(entries);
}
