/** Writes a result as one tidy table: a row for each value, and a column for each coordinate. */
import { replaceFileWith } from "../host/files.ts";
import type { Coordinate, Result } from "../result/result.ts";
import { Slabs } from "../result/slabs.ts";

const rowsPerPiece = 10_000;

/** A leading apostrophe keeps a spreadsheet from running the text as a formula. */
function textCell(text: string): string {
  const inert = /^[\s]*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\n\r]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function numberCell(value: number, single: boolean): string {
  if (Number.isNaN(value)) return "";
  if (!single) return String(value);
  // The fewest digits that read back as the same f32.
  for (let digits = 6; ; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
}

function* pieces(result: Result): Generator<string> {
  const columns = Object.entries(result.dimensions).flatMap(([dimension, coordinate]) => {
    const coordinates: Record<string, Coordinate> = {
      [dimension]: coordinate,
      ...(dimension === "member" ? result.memberCoordinates : {}),
    };
    return Object.entries(coordinates).map(([name, { values }]) => ({
      name,
      dimension,
      cells: Array.from<string | number, string>(values, (it) =>
        typeof it === "string" ? textCell(it) : numberCell(it, false),
      ),
    }));
  });
  yield `${[...columns.map((it) => textCell(it.name)), "variable", "value", "units"].join(",")}\n`;
  for (const [name, { dimensions, shape, units }] of Object.entries(result.variables)) {
    const axes = columns.map((it) => dimensions.indexOf(it.dimension));
    const position = shape.map(() => 0);
    for (const { start, length } of new Slabs(shape, rowsPerPiece)) {
      const values = result.values(name, start, length);
      const rows = Array.from(values, (value) => {
        const place = columns.map(({ cells }, i) => (axes[i] < 0 ? "," : `${cells[position[axes[i]]]},`)).join("");
        for (let axis = shape.length - 1; axis >= 0 && ++position[axis] === shape[axis]; axis--) position[axis] = 0;
        return `${place}${name},${numberCell(value, values instanceof Float32Array)},${units}\n`;
      });
      yield rows.join("");
    }
  }
}

export function writeCsv(result: Result, path: string, signal?: AbortSignal): Promise<void> {
  return replaceFileWith(path, pieces(result), signal);
}
