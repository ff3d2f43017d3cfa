/** Where the kernels sample the terrain along an azimuth. A step crosses one column or one row, whichever comes faster. */

import { snapped } from "../../numerics/interpolation.ts";
import type { Workspace } from "../../run/workspace.ts";
import { type Grid, inCells, type Offset } from "./placement.ts";

/** A point at a distance, and the columns and rows to it. One of those is whole. */
interface Tap {
  column: number;
  row: number;
  distance: number;
}

/** Near a cell, where half a step matters, the slower crossings are sampled too. */
const nearSteps = 8;

export class Course {
  readonly heading: Offset;
  /** Columns and rows crossed in a metre. */
  readonly rate: Offset;
  /** m */
  private readonly step: number;
  private readonly steps: number;

  /** The azimuth is in turns, clockwise from north. */
  constructor(grid: Grid, azimuth: number, cutoff: number) {
    this.heading = [Math.sin(2 * Math.PI * azimuth), Math.cos(2 * Math.PI * azimuth)];
    this.rate = inCells(grid, this.heading);
    const [columns, rows] = this.rate.map(Math.abs);
    this.step = 1 / Math.max(columns, rows);
    this.steps = Math.floor(
      snapped(Math.min(cutoff, (grid.columns - 1) / columns, (grid.rows - 1) / rows) / this.step),
    );
  }

  /**
   * The taps of each level of the pyramid, of which the last leads to the next stretch. Level k is read from
   * `sharpness` times 2^k steps on, so no stretch is longer than its distance over `sharpness`.
   */
  levels(sharpness: number): Tap[][] {
    const levels: Tap[][] = [];
    for (let length = 1, start = 1; length === 1 || start <= this.steps; length *= 2) {
      const taps = length === 1 ? this.slowerCrossings() : [];
      for (; start < 2 * sharpness * length && start <= this.steps; start += length)
        taps.push(this.tapAt(start * this.step));
      levels.push([...taps, this.tapAt(length * this.step)]);
    }
    return levels;
  }

  /** Taps outward, at most their distance over `sharpness` apart. */
  walk(sharpness: number): Tap[] {
    const taps: Tap[] = [];
    for (let n = 1; n <= this.steps; n += Math.max(1, Math.floor(n / sharpness))) taps.push(this.tapAt(n * this.step));
    return taps;
  }

  /** The distance must end on a column or a row. */
  private tapAt(distance: number): Tap {
    const [column, row] = this.rate.map((it) => snapped(it * distance));
    return { column, row, distance };
  }

  private slowerCrossings(): Tap[] {
    const slower = Math.min(...this.rate.map((it) => Math.abs(snapped(it * this.step))));
    const taps: Tap[] = [];
    for (let n = 1; slower < 1 && n / slower < Math.min(nearSteps, this.steps); n++)
      taps.push(this.tapAt((n / slower) * this.step));
    return taps;
  }
}

/** The start and the length of the range of cells from which an offset stays on the map. */
function rangeFor(offset: number, length: number): number[] {
  return [Math.max(-Math.floor(offset), 0), Math.max(length - Math.ceil(Math.abs(offset)), 0)];
}

/** The buffers of taps.wgsl. */
export function uploadTaps(taps: Tap[], { columns, rows }: Grid, workspace: Workspace) {
  const cells = taps.flatMap(({ column, row }) => [
    ...[Math.floor, Math.ceil].map((round) => round(row) * columns + round(column)),
    ...rangeFor(column, columns),
    ...rangeFor(row, rows),
  ]);
  const places = taps.flatMap(({ column, row, distance }) => [
    column - Math.floor(column) + (row - Math.floor(row)),
    distance,
  ]);
  return { tap_cells: workspace.buffer("u32", cells), tap_places: workspace.buffer("real", places) };
}
