/** A geometry cut into cells by a mesh. */
import { call, dependsOn, type Expression, number } from "../../../scene/expression/expression.ts";
import {
  type Body,
  type CellValues,
  cellCount,
  centresOf,
  type Direction,
  type Face,
  forEachCell,
  indexOf,
  shifted,
  type Triple,
  triple,
  widthsOf,
} from "../body.ts";
import { looseCellsOf } from "./anchoring.ts";
import { integrated, meanOver } from "./averaging.ts";
import { airOf, type Box, empty, uncovered } from "./geometry.ts";
import type { Material } from "./materials.ts";
import { type Sites, sample, zero } from "./sampling.ts";
import type { Setting } from "./setting.ts";

function paint(fills: Int16Array, shape: Triple, centres: Float64Array[], { ranges, fill }: Box): void {
  const within = centres.map((own, axis) => {
    const [low, high] = ranges[axis] ?? [0, 1];
    const cells = [...own.keys()].filter((it) => own[it] > low && own[it] < high);
    const pixels = typeof fill === "number" ? 1 : fill.labels.shape[axis];
    return { cells, pixels: cells.map((it) => Math.floor((pixels * (own[it] - low)) / (high - low))) };
  });
  const [x, y, z] = within;
  forEachCell(
    triple((axis) => within[axis].cells.length),
    (i, j, k) => {
      const index = indexOf(shape, x.cells[i], y.cells[j], z.cells[k]);
      if (typeof fill === "number") fills[index] = fill;
      else {
        const label = fill.labels.values[indexOf(fill.labels.shape, x.pixels[i], y.pixels[j], z.pixels[k])];
        fills[index] = fill.fills.get(label) ?? fills[index];
      }
    },
  );
}

export class Solid implements Body {
  readonly topology: Body["topology"];
  readonly edges: Float64Array[];
  readonly centres: Float64Array[];
  readonly material: CellValues;
  readonly volume: CellValues;
  readonly capacity: CellValues;
  readonly conductivity: CellValues;
  readonly initial: CellValues;
  readonly source: CellValues;
  readonly profile: CellValues;
  readonly loss: CellValues;
  readonly radiance: CellValues;
  readonly growth: CellValues;
  faces: Face[] = [];
  private readonly setting: Setting;
  private readonly sites: Sites;
  private readonly faceProfiles: CellValues[] = [];
  private readonly widths: Float64Array[];
  /** Each axis's factor in a cell's volume: its width, or round an axis the area of its ring. */
  private readonly extents: Float64Array[];
  /** Likewise for the area of each of a cell's six faces. */
  private readonly areas: Float64Array[][];

  constructor(setting: Setting, edges: Float64Array[]) {
    const { axes, boxes, materials, laws } = setting.geometry;
    const shape = triple((axis) => edges[axis].length - 1);
    const centres = edges.map(centresOf);
    this.setting = setting;
    this.topology = { shape, dimensions: axes.length, periodic: setting.periodic };
    this.edges = edges;
    this.centres = centres;
    this.widths = edges.map(widthsOf);
    this.extents = this.widths.map((own, axis) => own.map((it, i) => it * this.girth(axis, centres[axis][i])));
    this.areas = [0, 1, 2].flatMap((axis) => [0, 1].map((side) => this.areaFactors(axis, side)));

    const fills = new Int16Array(cellCount(shape)).fill(uncovered);
    for (const box of boxes) paint(fills, shape, centres, box);
    const [nx, ny] = shape;
    const [dx, dy, dz] = this.extents;
    this.material = (i, j, k) => fills[i + nx * (j + ny * k)];
    this.volume = (i, j, k) => (this.material(i, j, k) < 0 ? 0 : dx[i] * dy[j] * dz[k]);

    const sites = { axes, centres, edges, values: setting.values };
    this.initial = setting.initialOn(sites, shape);
    this.sites = { ...sites, temperature: this.initial };
    this.conductivity = this.conductivityAlong(axes.length === 1 ? 0 : undefined);
    this.capacity = this.amount((it) => it.capacity);
    this.source = materials.some((it) => dependsOn(it.heating, "t", "T")) ? zero : this.amount((it) => it.heating);
    const shapeOf = (it: Material) => setting.split(it.heating)?.shape;
    this.profile = this.source === zero ? this.property(shapeOf, (it) => meanOver(it, sites)) : zero;
    this.loss = this.amount((it) => it.loss);
    this.radiance = this.amount((it) => it.radiance);
    this.growth = this.property((it) => it.growth);
    if (laws.length > 0) forEachCell(shape, (i, j, k, index) => this.addFaces(fills, i, j, k, index));
    if (!setting.hasClosedPieces) return;
    for (const index of looseCellsOf(this, setting.geometry)) fills[index] = empty;
    this.faces = this.faces.filter((it) => this.material(...it.cell) >= 0);
  }

  conductance(direction: Direction): CellValues {
    return this.overLinks(direction, this.conductivityAlong(direction.axis), (near, far) => 1 / (near + far));
  }

  halves(direction: Direction): [CellValues, CellValues] {
    const unit: CellValues = (i, j, k) => Number(this.material(i, j, k) >= 0);
    return [this.overLinks(direction, unit, (near) => near), this.overLinks(direction, unit, (_near, far) => far)];
  }

  carried({ axis, step, wraps }: Direction): CellValues {
    const speed = this.setting.velocity?.[axis] ?? 0;
    // The link that wraps round runs against the axis.
    const along = wraps ? -speed : speed;
    const link = this.conductance({ axis, step, wraps });
    return (...cell) => {
      const start = triple((it) => cell[it] - (it === axis && along > 0 ? step : 0));
      if (start[axis] < 0 || link(...start) === 0) return 0;
      return (along * this.capacity(...cell)) / this.widths[axis][cell[axis]];
    };
  }

  /** The length of a line round the axis of symmetry, along the radius, and otherwise 1. */
  private girth(axis: number, position: number): number {
    return this.setting.geometry.axes[axis] === "r" ? 2 * Math.PI * position : 1;
  }

  /** For each axis, its factor in the area of the cells' lower or upper faces across `axis`. */
  private areaFactors(axis: number, side: number): Float64Array[] {
    return this.extents.with(
      axis,
      this.edges[axis].subarray(side).map((it) => this.girth(axis, it)),
    );
  }

  /** `value` gets the resistances of a link's two half cells. */
  private overLinks({ axis, step }: Direction, conductivity: CellValues, value: (near: number, far: number) => number) {
    const widths = this.widths[axis];
    const [ax, ay, az] = this.areas[2 * axis + 1];
    const [di, dj, dk] = triple((it) => (it === axis ? step : 0));
    return (i: number, j: number, k: number): number => {
      const own = axis === 0 ? i : axis === 1 ? j : k;
      if (own + step >= widths.length) return 0;
      const twice = 2 * ax[i] * ay[j] * az[k];
      const near = twice * conductivity(i, j, k);
      const far = twice * conductivity(i + di, j + dj, k + dk);
      return near === 0 || far === 0 ? 0 : value(widths[own] / near, widths[own + step] / far);
    };
  }

  /** Layers within a cell lie in series across them and side by side along them. Anything else is taken as between the two. */
  private conductivityAlong(axis?: number): CellValues {
    const { sites, setting } = this;
    return this.property(
      (it) => it.conductivity,
      (k) => {
        if (dependsOn(k, "t", "T") || !setting.split(k)) return sample(k, sites);
        const used = sites.axes.filter((it) => dependsOn(k, it));
        const beside = meanOver(k, sites);
        if (axis !== undefined && !used.includes(sites.axes[axis])) return beside;
        const inverse = meanOver(call("/", number(1), k), sites);
        if (axis !== undefined && used.length === 1) return (i, j, l) => 1 / inverse(i, j, l);
        return (i, j, l) => Math.sign(beside(i, j, l)) * Math.sqrt(beside(i, j, l) / inverse(i, j, l));
      },
    );
  }

  private property(
    of: (material: Material) => Expression | undefined,
    valuesOf = (it: Expression) => integrated(it, this.sites, this.setting.split),
  ): CellValues {
    const { material: materialAt, sites } = this;
    const expressions = this.setting.geometry.materials.map(of);
    if (expressions.every((it) => !it)) return zero;
    const samplers = expressions.map((it) => (it ? valuesOf(it) : zero));
    const constants = Float64Array.from(samplers, (it) => it(0, 0, 0));
    const varies = expressions.map((it) => dependsOn(it, "T", ...sites.axes));
    return (i, j, k) => {
      const material = materialAt(i, j, k);
      return material < 0 ? 0 : varies[material] ? samplers[material](i, j, k) : constants[material];
    };
  }

  private amount(of: (material: Material) => Expression | undefined): CellValues {
    const density = this.property(of);
    return density === zero ? zero : (i, j, k) => density(i, j, k) * this.volume(i, j, k);
  }

  private addFaces(fills: Int16Array, i: number, j: number, k: number, index: number): void {
    const { shape, dimensions, periodic } = this.topology;
    if (fills[index] < 0) return;
    for (let axis = 0, stride = 1; axis < dimensions; stride *= shape[axis++]) {
      const own = axis === 0 ? i : axis === 1 ? j : k;
      for (let side = 0; side < 2; side++) {
        const next = own + 2 * side - 1;
        const isOutside = next < 0 || next === shape[axis];
        const beyond = isOutside ? shape[axis] - 1 - own : next;
        const isSide = isOutside && !periodic.includes(axis);
        const law = isSide ? this.setting.geometry.sides[axis][side] : airOf(fills[index + (beyond - own) * stride]);
        if (law !== undefined && law >= 0) this.faces.push(this.faceAt([i, j, k], axis, side ? 1 : 0, law));
      }
    }
  }

  private profileOn(cell: Triple, axis: number, side: number, law: number): number {
    const { sites, setting, edges } = this;
    const shape = setting.split(setting.geometry.laws[law].flux)?.shape;
    if (!shape) return 0;
    const onFaces = {
      ...sites,
      centres: sites.centres.with(axis, edges[axis]),
      edges: sites.edges?.with(axis, undefined),
    };
    this.faceProfiles[3 * law + axis] ??= meanOver(shape, onFaces);
    return this.faceProfiles[3 * law + axis](...shifted(cell, axis, side));
  }

  private faceAt(cell: Triple, axis: number, side: 0 | 1, law: number): Face {
    const edge = cell[axis] + side;
    const width = this.widths[axis][cell[axis]];
    const inward = (this.setting.velocity?.[axis] ?? 0) * (side ? -1 : 1);
    return {
      cell,
      axis,
      side,
      law,
      area: this.areas[2 * axis + side].reduce((area, factors, it) => area * factors[cell[it]], 1),
      depth: width / 2,
      position: triple((it) => (it === axis ? this.edges[it][edge] : this.centres[it][cell[it]])),
      inflow: inward > 0 ? (inward * this.capacity(...cell)) / width : 0,
      profile: this.profileOn(cell, axis, side, law),
    };
  }
}
