/** An elevation map as a file holds it, and the part of it that a scene wants. */
import { InputError } from "../../errors.ts";
import type { Crs, Transform } from "../crs/crs.ts";

/** 4096² */
export const maxCells = 2 ** 24;
/** Heights from here on are the fill values of one format or another. */
const beyondAnyHeight = 1e30;

export type { Transform };

export interface CoordinateSystem {
  /** Metres in one unit of x and y, or "degrees". */
  unit: number | "degrees";
  /** Of the body, m. */
  radius?: number;
  flattening?: number;
  /** From the map's (x, y) to east longitude and latitude in degrees, where the projection is known. */
  locate?(x: number, y: number): [number, number];
  centralMeridian?: number;
  /** All that the file says. */
  crs?: Crs;
}

export interface Raster {
  columns: number;
  rows: number;
  /** Metres, row by row. NaN where there is no data. */
  heights: Float64Array;
  transform: Transform;
  system?: CoordinateSystem;
  /** A bare matrix has no spacing, and its transform counts cells. */
  isBare?: boolean;
  /** Metres in the unit that the file declares for its heights, where that is not the metre. */
  heightUnit?: number;
}

type Range = [number, number];

/** Columns and rows count from 0 and include both ends; x and y are the map's own coordinates. */
export type Window = Partial<Record<"columns" | "rows" | "x" | "y", Range>>;

/** The first column and row, and those just past the last. */
export type Box = [left: number, top: number, right: number, bottom: number];

export function placeOf([x, xByColumn, xByRow, y, yByColumn, yByRow]: Transform, column: number, row: number): Range {
  return [x + column * xByColumn + row * xByRow, y + column * yByColumn + row * yByRow];
}

/** The cells whose centres lie between two coordinates. */
function cellsBetween(range: Range, origin: number, step: number): Range {
  const [low, high] = range.map((it) => (it - origin) / step - 0.5).sort((a, b) => a - b);
  return [Math.ceil(low - 1e-6), Math.floor(high + 1e-6)];
}

/** What a window keeps of a map, which must be neither too small nor too large. */
export function boxOf(map: Omit<Raster, "heights">, window: Window, file: string): Box {
  const [x, xByColumn, xByRow, y, yByColumn, yByRow] = map.transform;
  if ((window.x || window.y) && (map.isBare || xByRow || yByColumn))
    throw new InputError(`${file} has no x and y along its edges. Give the window as columns and rows.`);
  const columns = window.x ? cellsBetween(window.x, x, xByColumn) : (window.columns ?? [0, Infinity]);
  const rows = window.y ? cellsBetween(window.y, y, yByRow) : (window.rows ?? [0, Infinity]);
  const [left, top] = [Math.max(columns[0], 0), Math.max(rows[0], 0)];
  const [right, bottom] = [Math.min(columns[1] + 1, map.columns), Math.min(rows[1] + 1, map.rows)];
  const size = `${Math.max(right - left, 0)} by ${Math.max(bottom - top, 0)} cells`;
  if (right - left < 2 || bottom - top < 2) {
    const corner = placeOf(map.transform, map.columns, map.rows);
    throw new InputError(
      Object.keys(window).length > 0
        ? `The window keeps ${size} of ${file}, which has ${map.columns} columns and ${map.rows} rows, with x from ${x} to ${corner[0]} and y from ${y} to ${corner[1]}. Keep at least 2 by 2.`
        : `${file} has ${size}. A map needs at least 2 by 2.`,
    );
  }
  if ((right - left) * (bottom - top) > maxCells) {
    throw new InputError(
      `${file} gives ${size}, and the limit is ${maxCells} cells (4096 by 4096). Crop it with terrain.window, or resample it.`,
    );
  }
  return [left, top, right, bottom];
}

/** A map's size and place, once cut to a box. */
export function frameOf(map: Omit<Raster, "heights">, [left, top, right, bottom]: Box): Omit<Raster, "heights"> {
  const transform: Transform = [...map.transform];
  [transform[0], transform[3]] = placeOf(map.transform, left, top);
  return { ...map, columns: right - left, rows: bottom - top, transform };
}

/** A marker written in decimal may have been stored as f32. */
export function isNoData(value: number, markers: number[]): boolean {
  return !(Math.abs(value) < beyondAnyHeight) || markers.some((it) => value === it || value === Math.fround(it));
}

/** Holes are passed over. */
export function lowestOf(heights: Float64Array): number {
  let lowest = Infinity;
  for (let i = 0; i < heights.length; i++) if (heights[i] < lowest) lowest = heights[i];
  return lowest;
}
