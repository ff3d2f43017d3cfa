/** Bare matrices, first row north, and lists of x y z. Either may follow a title or a heading. */
import { InputError } from "../../errors.ts";
import { splitHeading } from "../table/headings.ts";
import { leadingNumber } from "../text.ts";
import { cellsOf, type Line, linesOf, NumberList, NumberReader, numberIn } from "./numbers.ts";
import { maxCells, type Raster } from "./raster.ts";

/** Printed coordinates are rounded, so a point may miss its cell's centre by this share of the spacing. */
const rounding = 0.1;

/** A table of numbers, under whatever line came before them. */
type Matrix = Raster & { heading: string[] };

function isHeading(line: Line): boolean {
  const cells = cellsOf(line).filter((it) => it);
  const words = cells.filter((it) => numberIn(it) === undefined && !leadingNumber.test(it));
  return words.length > 0 && words[0] === cells[0] && words.length >= cells.length / 2;
}

/** The columns of x, y and z, if the heading names the first two. */
export function namedColumns({ heading, columns }: Pick<Matrix, "heading" | "columns">): number[] | undefined {
  const [x, y, z] = [/^(x|lon|east)/i, /^(y|lat|north)/i, /^(z|h|el|alt)/i].map((name) =>
    heading.findIndex((it) => name.test(it)),
  );
  if (heading.length !== columns || x < 0 || y < 0) return undefined;
  return [x, y, z >= 0 ? z : [0, 1, 2].filter((it) => it !== x && it !== y)[0]];
}

/** Of x, y and z, as the heading spells them. */
export function unitsOf(matrix: Matrix): (string | undefined)[] {
  return (namedColumns(matrix) ?? []).map((it) => splitHeading(matrix.heading[it] ?? "").unit);
}

/** A unit in brackets belongs to the name before it, even where blanks part the columns. */
function headingIn(line: Line): string[] {
  const cells = cellsOf(line);
  const isUnit = (i: number) => i > 0 && /^[([]/.test(cells[i] ?? "");
  return cells.flatMap((it, i) => (isUnit(i) ? [] : isUnit(i + 1) ? `${it} ${cells[i + 1]}` : it));
}

export function readMatrix(text: string, file: string): Matrix {
  const list = new NumberList();
  const reader = new NumberReader(file);
  let heading: string[] = [];
  /** Under a heading with x and y, a row of units may follow, and other columns may hold text. */
  let wanted: number[] | undefined;
  let columns = 0;
  for (const line of linesOf(text)) {
    const below = list.length === 0 && wanted ? cellsOf(line) : [];
    if (below.length === heading.length && below.length > 0 && !below.some((it) => /\d/.test(it))) {
      heading = heading.map((it, i) => `${it} (${below[i].replace(/[()[\]]/g, "")})`);
      continue;
    }
    if (list.length === 0 && isHeading(line)) {
      heading = headingIn(line);
      wanted = namedColumns({ heading, columns: heading.length });
      continue;
    }
    const values = reader.read(
      line,
      wanted && ((i, count) => count !== heading.length || wanted?.includes(i) === true),
    );
    columns ||= values.length;
    if (values.length !== columns) {
      throw new InputError(
        `${file}:${line.number}  This row has ${values.length} numbers, and the first has ${columns}: the matrix is ragged or truncated. Write NaN for a missing height.`,
      );
    }
    list.append(values);
  }
  reader.finish();
  if (columns === 0) throw new InputError(`${file} holds no heights. Use a GeoTIFF, an ESRI grid, a matrix or x y z.`);
  const raster = withoutEmptyLastColumn(list.values, columns);
  return { ...raster, heading: raster.columns < columns ? heading.slice(0, raster.columns) : heading, isBare: true };
}

/** A separator at the end of every line adds no column. */
function withoutEmptyLastColumn(values: Float64Array, width: number): Raster {
  const rows = values.length / width;
  const isLast = (i: number) => i % width === width - 1;
  const isEmpty = width > 3 && values.every((it, i) => !isLast(i) || Number.isNaN(it));
  const heights = isEmpty ? values.filter((_, i) => !isLast(i)) : values;
  return { columns: width - Number(isEmpty), rows, heights, transform: [0, 1, 0, rows, 0, -1] };
}

function axisOf(coordinates: Float64Array, name: string, file: string): { first: number; step: number; count: number } {
  const distinct = Float64Array.from(new Set(coordinates)).sort();
  const gaps = distinct.subarray(1).map((it, i) => it - distinct[i]);
  const typical = gaps.toSorted()[Math.floor((gaps.length - 1) / 2)];
  const count = 1 + gaps.reduce((sum, it) => sum + Math.round(it / typical), 0);
  const first = distinct[0];
  const step = (distinct[distinct.length - 1] - first) / (count - 1);
  if (step > 0 && distinct.every((it) => Math.abs((it - first) / step - Math.round((it - first) / step)) < rounding))
    return { first, step, count };
  throw new InputError(
    `${file} reads as a list of x y z, but its ${name} values are not on a regular grid. Grid the points first, or set terrain.format to matrix.`,
  );
}

/** Points may come in any order, and those left out are holes. A heading may name the columns in another order. */
export function fromPoints(matrix: Matrix, file: string): Raster {
  const { heights: table, rows: points, columns } = matrix;
  if (columns < 3)
    throw new InputError(`${file} has ${columns} numbers a line, so it is no list of x y z. Add the heights.`);
  const [xs, ys, zs] = (namedColumns(matrix) ?? [0, 1, 2]).map((at) =>
    Float64Array.from({ length: points }, (_, i) => table[columns * i + at]),
  );
  const [x, y] = [axisOf(xs, "x", file), axisOf(ys, "y", file)];
  if (x.count * y.count > Math.min(4 * maxCells, 100 * points))
    throw new InputError(
      `${file} has ${points} points spread over ${x.count} by ${y.count} cells. Grid them more coarsely.`,
    );
  const heights = new Float64Array(x.count * y.count).fill(Number.NaN);
  for (const [i, z] of zs.entries()) {
    const row = y.count - 1 - Math.round((ys[i] - y.first) / y.step);
    const cell = row * x.count + Math.round((xs[i] - x.first) / x.step);
    if (Math.abs(heights[cell] - z) > 0)
      throw new InputError(`${file} has two heights at x = ${xs[i]}, y = ${ys[i]}. Keep one.`);
    heights[cell] = z;
  }
  const north = y.first + (y.count - 0.5) * y.step;
  return { columns: x.count, rows: y.count, heights, transform: [x.first - x.step / 2, x.step, 0, north, 0, -y.step] };
}
