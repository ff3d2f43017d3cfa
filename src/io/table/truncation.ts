/** A file that was cut off within its last number would otherwise pass, with that number wrong. */
import { gap } from "../text.ts";
import { cellsOf } from "./dialect.ts";

/** With fewer rows than this, a like format may be chance. */
const leastEvidence = 8;

function formatOf(cell: string): { decimals: number; exponent: number } {
  const [, decimals = "", exponent = ""] = /^[^.,eEdD]*(?:[.,](\d*))?(?:[eEdD][+-]?(\d*))?/.exec(cell) ?? [];
  return { decimals: decimals.length, exponent: exponent.length };
}

/** Whether the last of these rows, which no line break ends, falls short of the form that all the others keep. */
export function looksCutOff(rows: string[], delimiter: string): boolean {
  const cells = rows.map((it) => cellsOf(it, delimiter));
  const [before, last] = [cells.slice(0, -1), cells[cells.length - 1]];
  const places = (row: string, found: string[]) =>
    Math.max(found.length, delimiter === " " ? 0 : row.split(delimiter).length);
  const width = places(rows[rows.length - 1], last);
  if (before.length > 0 && before.every((it) => it.length > width)) return true;
  if (gap.test(last[last.length - 1])) return false;
  const column = before.flatMap((it) => it[last.length - 1] || []);
  if (
    column.length < leastEvidence ||
    width > last.length ||
    !column.every((it) => /^[+-]?[\d.,]+(?:[de][+-]?\d+)?$/i.test(it))
  )
    return false;
  const [formats, own] = [column.map(formatOf), formatOf(last[last.length - 1])];
  const isPadded =
    formats.every((it) => it.decimals === formats[0].decimals) && column.some((it) => /[.,]\d*0(?:\D|$)/.test(it));
  return formats.every((it) => it.exponent > own.exponent) || (isPadded && own.decimals < formats[0].decimals);
}
