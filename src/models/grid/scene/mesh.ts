/** Tensor meshes whose cells end on every material edge. Each level halves the cells of the one before. */
import { apportion, LengthScale } from "../../../numerics/graded-mesh.ts";
import { SceneProblem } from "../../../scene/problem.ts";
import { cellCount, type Triple, triple } from "../body.ts";
import { coincident, type Geometry } from "./geometry.ts";

/** The stretch between two neighbouring edges, and its cells at level 0. */
export interface Stretch {
  start: number;
  end: number;
  /** The length scale at either end, and the most that it may grow to between them. */
  scales: [number, number, number];
  cells: number;
}
export type Mesh = Stretch[][];
type Uncut = Omit<Stretch, "cells">;

/** At level 0, for one, two and three dimensions: the cells across a featureless domain, and in each length scale. */
const cellsAcross = [32, 16, 12];
const cellsPerScale = [4, 2, 1.2];
const mostFirstCells = [1e4, 4e4, 1.5e5];
/**
 * The length scale at a corner, as a share of the features that meet there, in two and three dimensions.
 * Where a good conductor ends on a poor one, the error is in proportion to that scale.
 */
const cornerShares = { steady: [1 / 32, 1 / 12], transient: [1 / 8, 1 / 2] };

/** Along each axis: the ends of the domain, and every place where the material may change. */
function edgesOf({ domain, boxes }: Geometry): number[][] {
  return domain.map(([start, end], axis) => {
    const all = boxes.flatMap(({ ranges, fill }) => {
      const [low, high] = ranges[axis];
      if (typeof fill === "number") return [low, high];
      const { changes, shape } = fill.labels;
      return [low, high, ...changes[axis].map((it) => low + ((high - low) * it) / shape[axis])];
    });
    const slack = coincident * (end - start);
    const inner = all.filter((it) => it > start + slack && it < end - slack).sort((a, b) => a - b);
    return [start, ...inner.filter((it, i) => i === 0 || it - inner[i - 1] > slack), end];
  });
}

function lengthScaleOf({ start, end, scales: [low, high, most] }: Uncut): LengthScale {
  // The scale grows with the distance from either end, until the two meet or it reaches its most.
  const margin = 1e-3 * (end - start);
  const meeting = Math.min(Math.max((start + end + high - low) / 2, start + 2 * margin), end - 2 * margin);
  const rise = Math.max(start + margin, Math.min(start + most - low, meeting - margin));
  const fall = Math.min(end - margin, Math.max(end - most + high, meeting + margin));
  return new LengthScale([start, rise, fall, end], [low, most, most, high]);
}

function measureOf(stretch: Uncut): number {
  return lengthScaleOf(stretch).measure;
}

/** Cells as even as the edges allow. */
function evenStretches(edges: number[]): Uncut[] {
  const span = edges[edges.length - 1] - edges[0];
  return edges.slice(1).map((end, i) => ({ start: edges[i], end, scales: [span, span, span] }));
}

/** `depth` is how far a change at a surface reaches in the shortest time of interest. */
function gradedStretches(geometry: Geometry, edges: number[][], axis: number, depth: number) {
  const { domain, sides } = geometry;
  const dimensions = domain.length;
  const own = edges[axis];
  const most = ((domain[axis][1] - domain[axis][0]) * cellsPerScale[dimensions - 1]) / cellsAcross[dimensions - 1];
  const gapsOf = (it: number[]) => it.slice(1).map((edge, i) => edge - it[i]);
  const across = edges.filter((it, other) => other !== axis && (it.length > 2 || sides[other].length > 0));
  const narrowest = across.flatMap(gapsOf).reduce((a, b) => Math.min(a, b), Infinity);
  const share = cornerShares[depth < Infinity ? "transient" : "steady"][dimensions - 2];
  const gaps = gapsOf(own);
  const scales = own.map((_, i) => {
    const isSide = i === 0 || i === gaps.length;
    if (isSide && sides[axis][Math.sign(i)] === undefined) return most;
    const corner = across.length > 0 ? share * Math.min(gaps[i - 1] ?? Infinity, gaps[i] ?? Infinity, narrowest) : most;
    return Math.min(corner, depth / 2, most);
  });
  return gaps.map((_, i): Uncut => ({ start: own[i], end: own[i + 1], scales: [scales[i], scales[i + 1], most] }));
}

export interface MeshWishes {
  cells?: number[];
  graded: boolean;
  depth: number;
  periodic: number[];
}

function shareOut(stretches: Uncut[], cells: number, axis: number, name: string): Stretch[] {
  if (cells < stretches.length) {
    throw new SceneProblem(
      ["numerics", "cells", axis],
      `is ${cells}, but material edges cut ${name} into ${stretches.length} parts. Give at least that many.`,
    );
  }
  const counts = apportion(stretches.map(measureOf), cells, 1);
  return stretches.map((it, i) => ({ ...it, cells: counts[i] }));
}

function cut(stretches: Uncut[], density: number, isPeriodic: boolean): Stretch[] {
  const counts = stretches.map((it) => Math.max(1, Math.ceil(density * measureOf(it) - 1e-6)));
  if (isPeriodic) counts[0] += counts.reduce((a, b) => a + b) % 2;
  return stretches.map((it, i) => ({ ...it, cells: counts[i] }));
}

export function meshOf(geometry: Geometry, { cells, graded, depth, periodic }: MeshWishes): Mesh {
  const edges = edgesOf(geometry);
  const stretches = edges.map((own, axis) =>
    graded ? gradedStretches(geometry, edges, axis, depth) : evenStretches(own),
  );
  if (cells) return stretches.map((own, axis) => shareOut(own, cells[axis], axis, geometry.axes[axis]));
  // Where there are many edges, as in a picture, the first mesh is thinned to leave room for refining it.
  for (let share = 1; ; share *= 0.8) {
    const density = share * (graded ? cellsPerScale : cellsAcross)[edges.length - 1];
    const mesh = stretches.map((own, axis) => cut(own, density, periodic.includes(axis)));
    if (share < 0.1 || cellCount(shapeAt(mesh, 0)) <= mostFirstCells[edges.length - 1]) return mesh;
  }
}

/** How many parts each first cell is cut into. A level need not be whole. */
function partsAt(level: number): number {
  return Math.round(2 ** level);
}

export function shapeAt(mesh: Mesh, level: number): Triple {
  return triple((axis) => (mesh[axis] ? partsAt(level) * mesh[axis].reduce((sum, it) => sum + it.cells, 0) : 1));
}

/** Axes that the problem lacks have one cell of unit length. */
export function edgesAt(mesh: Mesh, level: number): Float64Array[] {
  return [0, 1, 2].map((axis) => {
    if (!mesh[axis]) return Float64Array.of(0, 1);
    const ends = mesh[axis].flatMap((it) => lengthScaleOf(it).divide(it.cells * partsAt(level)));
    return Float64Array.from([mesh[axis][0].start, ...ends]);
  });
}

/** A few cells in each stretch, for a quick look at a problem. */
export function sketchOf(geometry: Geometry): Mesh {
  const across = [32, 12, 6][geometry.axes.length - 1];
  return edgesOf(geometry).map((edges) =>
    evenStretches(edges).map((it) => ({ ...it, cells: Math.ceil((across * (it.end - it.start)) / it.scales[0]) })),
  );
}
