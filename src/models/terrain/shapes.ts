/** Built-in surfaces. Each adds itself to a map's heights. */

import { degree } from "../../constants.ts";
import { synthesise } from "../../numerics/fourier.ts";
import type { Terrain } from "./schema.ts";

interface Canvas {
  columns: number;
  rows: number;
  /** Metres between columns and between rows. */
  dx: number;
  dy: number;
  heights: Float64Array;
}

/** In cells. Shorter waves would have slopes that central differences cannot see. */
const shortestWave = 4;

export function addCrater({ columns, rows, dx, dy, heights }: Canvas, crater: NonNullable<Terrain["crater"]>): void {
  const rim = crater.diameter / 2;
  const radius = (rim ** 2 + crater.depth ** 2) / (2 * crater.depth);
  for (let cell = 0; cell < heights.length; cell++) {
    const r = Math.hypot(
      ((cell % columns) - (columns - 1) / 2) * dx,
      (Math.floor(cell / columns) - (rows - 1) / 2) * dy,
    );
    if (r < rim) heights[cell] += radius - crater.depth - Math.sqrt(radius ** 2 - r ** 2);
  }
}

/** Uniform numbers in [0, 1): a Weyl sequence through MurmurHash3's finaliser. */
function seeded(seed: number): () => number {
  let state = Math.imul(seed, 0x2c1b3c6d);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Waves of random phase whose amplitude falls as k^-(1 + H), scaled to the slope asked for. */
export function addRoughness(canvas: Canvas, { slope, hurst, seed }: NonNullable<Terrain["roughness"]>): void {
  const { columns, rows, dx, dy, heights } = canvas;
  const [width, height] = [columns, rows].map((it) => 2 ** Math.ceil(Math.log2(Math.max(it, 2 * shortestWave))));
  const [field, imaginary] = [0, 1].map(() => new Float64Array(width * height));
  const frequency = (i: number, length: number) => Math.min(i, length - i) / length;
  const random = seeded(seed);
  for (let i = 1; i < field.length; i++) {
    const [across, down] = [frequency(i % width, width), frequency(Math.floor(i / width), height)];
    if (across ** 2 + down ** 2 > shortestWave ** -2) continue;
    const [amplitude, phase] = [Math.hypot(across / dx, down / dy) ** -(1 + hurst), 2 * Math.PI * random()];
    field[i] = amplitude * Math.cos(phase);
    imaginary[i] = amplitude * Math.sin(phase);
  }
  synthesise(field, imaginary, width, height);

  const at = (cell: number) => Math.floor(cell / columns) * width + (cell % columns);
  let squares = 0;
  for (let cell = 0; cell < heights.length - columns; cell++) {
    const i = at(cell);
    if (cell % columns < columns - 1)
      squares += ((field[i + 1] - field[i]) / dx) ** 2 + ((field[i + width] - field[i]) / dy) ** 2;
  }
  const scale = Math.tan(slope * degree) / Math.sqrt(squares / ((columns - 1) * (rows - 1)));
  for (let cell = 0; cell < heights.length; cell++) heights[cell] += scale * field[at(cell)];
}
