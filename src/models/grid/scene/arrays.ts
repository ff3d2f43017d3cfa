/** Values given cell by cell: in the scene, or in a table, a .npy file or a NetCDF file. */
import { readNpy, type ShapedArray } from "../../../io/npy.ts";
import { readTable } from "../../../io/table/read.ts";
import { findColumn, type TableOptions } from "../../../io/table/table.ts";
import { columnValues } from "../../../scene/columns.ts";
import { type Bounds, checkBounds, type SceneFile } from "../../../scene/fields.ts";
import { at, SceneProblem, suggest, ValueProblem } from "../../../scene/problem.ts";
import { isUnit } from "../../../scene/units.ts";
import { type CellValues, cellCount, indexOf, type Triple } from "../body.ts";

interface Stored extends TableOptions {
  file: SceneFile;
  variable?: string;
}
export type Listed = Stored | number[] | number;

const isNetcdf = (path: string) => /\.(nc4?|h5|hdf5)$/i.test(path);
const stored = new WeakMap<SceneFile, Map<string, ShapedArray>>();
let netcdf: typeof import("../../../io/netcdf-array.ts") | undefined;

/** The NetCDF library is slow to load, so it is loaded only for a scene that names such a file. */
export async function loadReaders(data: unknown): Promise<void> {
  if (typeof data === "string" && isNetcdf(data)) netcdf ??= await import("../../../io/netcdf-array.ts");
  if (typeof data !== "object" || data === null) return;
  for (const value of Object.values(data)) if (typeof value !== "number") await loadReaders(value);
}

function fromTable({ file, variable, ...options }: Stored, key: string, unit: string): ShapedArray {
  const table = readTable(file.read(), file.path, options, isUnit);
  const names = table.columns.map((it) => it.name);
  const rule = { unit };
  const column = findColumn(table, variable ?? key);
  if (column) return { shape: [column.values.length], values: columnValues(table, column, rule) };
  if (variable !== undefined || (names.length > 1 && names.some(Boolean)))
    throw new ValueProblem(`needs the column ${variable ?? key} of ${file.path}. ${suggest(variable ?? key, names)}`);
  const columns = table.columns.map((it) => columnValues(table, it, rule));
  const values = columns[0].flatMap((_, row) => columns.map((it) => it[row]));
  return { shape: [columns[0].length, columns.length], values };
}

function load(source: Stored, key: string, unit: string): ShapedArray {
  const { file, variable } = source;
  if (/\.npy$/i.test(file.path)) return readNpy(file.read(), file.path);
  if (netcdf && isNetcdf(file.path)) return netcdf.readNetcdfArray(file.read(), file.path, variable ?? key);
  return fromTable(source, key, unit);
}

function checkedArray(source: Stored, path: string, unit: string, bounds: Bounds): ShapedArray {
  const arrays = stored.get(source.file) ?? new Map<string, ShapedArray>();
  stored.set(source.file, arrays);
  const id = `${path} ${source.variable}`;
  const known = arrays.get(id);
  if (known) return known;
  const array = at(path, () => load(source, path.replace(/.*\./, ""), unit));
  const rule = { unit, ...bounds };
  const where = ` in ${source.file.path}`;
  at(path, () => {
    for (let i = 0; i < array.values.length; i++) checkBounds(array.values[i], rule, where);
  });
  arrays.set(id, array);
  return array;
}

export function cellValuesOf(
  given: Listed,
  shape: Triple,
  path: string,
  unit: string,
  bounds: Bounds = {},
): CellValues {
  if (typeof given === "number") return () => given;
  const array = Array.isArray(given)
    ? { shape: [given.length], values: given }
    : checkedArray(given, path, unit, bounds);
  const [found, wanted] = [array.shape, shape.toReversed()].map((it) => it.filter((length) => length > 1));
  const { values } = array;
  if (values.length === cellCount(shape) && (found.length < 2 || found.join() === wanted.join()))
    return (i, j, k) => values[indexOf(shape, i, j, k)];
  throw new SceneProblem(
    path,
    `has ${found.join(" by ") || 1} values, but the grid has ${wanted.join(" by ") || 1}. Give one for each cell, with x running fastest.`,
  );
}
