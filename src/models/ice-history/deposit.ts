/**
 * The ice in a column of soil. Cells are fixed to the soil, and measured by the thickness that they have when dry.
 * A cell's `content` is its volume of ice over that dry volume. Up to the porosity the ice lies in pores. Beyond it
 * the cell is swollen into massive ice, and collapses to a lag as the ice leaves.
 */
import type { Slab } from "../../solvers/ice/place.ts";
import { volumeBetween } from "../../solvers/ice/sphere.ts";

/** m. Cells are even above this depth, and grow geometrically below. */
const evenDepth = 1e-3;
/** A filling of the pores that does not count as ice. */
const trace = 1e-6;
/** Rounding may overfill pores by this factor without making massive ice. */
const overfilled = 1.001;
/** The ice is averaged into slabs that start at these multiples of the table's depth. */
const slabTops = [1, 1.15, 1.4, 2, 3, 5, 10, 30, 100, 1000];
/** About the conductivity of full pores over that of empty ones. */
const contrast = 20;
/** With this power, pores that are a tenth full no longer count as cover. */
const sharpness = 8;

export function cellEdges(depth: number, cells: number): Float64Array {
  const reach = Math.log1p(depth / evenDepth);
  return Float64Array.from({ length: cells + 1 }, (_, j) => evenDepth * Math.expm1((reach * j) / cells));
}

export class Deposit {
  readonly content: Float64Array;
  /** Dry thicknesses, m. */
  readonly widths: Float64Array;
  /** Per area of the surface, m. On a sphere they are less than the widths. */
  readonly volumes: Float64Array;
  readonly porosity: number;
  readonly radius: number;

  constructor(content: Float64Array, edges: Float64Array, porosity: number, radius = Infinity) {
    this.radius = radius;
    this.volumes = content.map((_, j) => volumeBetween(edges[j], edges[j + 1], radius));
    this.content = content;
    this.widths = content.map((_, j) => edges[j + 1] - edges[j]);
    this.porosity = porosity;
  }

  /** Lays ice that takes up `fraction` of the volume, from a depth down. */
  lay(top: number, thickness: number, fraction: number): void {
    const swelling = Math.max(1, (1 - this.porosity) / (1 - fraction));
    const bottom = top + thickness / swelling;
    let z = 0;
    for (const [j, width] of this.widths.entries()) {
      const overlap = Math.max(0, Math.min(z + width, bottom) - Math.max(z, top));
      this.content[j] = fraction * swelling * Math.min(overlap / width, 1);
      z += width;
    }
  }

  /** Ice per area, m. */
  get volume(): number {
    return this.content.reduce((sum, it, j) => sum + it * this.volumes[j], 0);
  }

  thicknessOf(cell: number): number {
    const excess = this.content[cell] - this.icyShareOf(cell, 0) * this.porosity;
    return this.widths[cell] * (1 + Math.max(excess, 0));
  }

  /** The depth of the first ice, or NaN. */
  get table(): number {
    return this.topOf(trace * this.porosity, 0);
  }

  get massiveTable(): number {
    return this.topOf(overfilled * this.porosity, this.porosity);
  }

  /**
   * Two thicknesses of dry soil: that which would insulate as this ground does, and that above any appreciable ice.
   * The climate below the surface follows them, so a change in either tells that the temperatures are out of date.
   */
  get insulation(): [whole: number, cover: number] {
    const { content, widths, porosity } = this;
    let [whole, cover, dryness] = [evenDepth, evenDepth, 1];
    for (let j = 0; j < content.length && dryness > 0; j++) {
      const share = this.icyShareOf(j, 0);
      const filling = content[j] > 0 ? Math.min(content[j] / share / porosity, 1) : 0;
      const below = Math.min(dryness, (1 - filling) / (1 + contrast * filling));
      whole += widths[j] * ((1 - share) * dryness + share * below);
      cover += widths[j] * ((1 - share) * dryness ** sharpness + share * below ** sharpness);
      dryness = below;
    }
    return [whole, cover];
  }

  /** The ice's share of the volume between two depths that lie below the table. */
  fractionBetween(top: number, bottom: number): number {
    const { table } = this;
    let [z, ice] = [0, 0];
    for (const [j, content] of this.content.entries()) {
      const [start, end] = [Math.max(z, table), z + this.thicknessOf(j)];
      const overlap = Math.min(end, bottom) - Math.max(start, top);
      if (overlap > 0) ice += (content * this.widths[j] * overlap) / (end - start);
      z = end;
    }
    const fraction = ice / (bottom - top);
    return fraction > overfilled * this.porosity ? Math.min(fraction, 1) : Math.min(fraction, this.porosity);
  }

  /** The ice above a depth, as the column model takes it. */
  slabs(depth: number): Slab[] {
    const { table } = this;
    const tops = slabTops.map((it) => table + (it - 1) * (table + evenDepth)).filter((it) => it < 0.95 * depth);
    const slabs = tops.map((top, i) => ({ top, fraction: this.fractionBetween(top, tops[i + 1] ?? depth) }));
    return slabs.filter((it, i) => !(Math.abs(it.fraction - slabs[i - 1]?.fraction) < trace));
  }

  /** The cell at a front holds less than the next because its top is bare, down to a content of `base`. */
  private icyShareOf(cell: number, base: number): number {
    const { content } = this;
    const isFront = !(content[cell - 1] > overfilled * base) && content[cell + 1] > content[cell];
    return isFront ? (content[cell] - base) / (content[cell + 1] - base) : 1;
  }

  private topOf(threshold: number, base: number): number {
    const cell = this.content.findIndex((it) => it > threshold);
    if (cell < 0) return Number.NaN;
    const above = this.widths.subarray(0, cell).reduce((a, b) => a + b, 0);
    return above + (1 - this.icyShareOf(cell, Math.min(base, this.content[cell - 1] ?? 0))) * this.widths[cell];
  }
}
