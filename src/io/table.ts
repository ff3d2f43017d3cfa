/** Reads tables of numbers from text, whatever the delimiter, decimal mark and preamble. */
import Papa from "papaparse";
import { InputError } from "../errors.ts";
import { DecimalMarks } from "./decimal-marks.ts";
import { decodeText, leadingNumber, numberFrom } from "./text.ts";

export interface Column {
  /** The header without its unit, or "" in a table with no header. */
  name: string;
  unit?: string;
  /** NaN for a gap, and for a cell that is not a bare number. */
  values: number[];
  /** The cells that are neither gaps nor bare numbers, by row. */
  texts: Map<number, string>;
}

export interface Table {
  file: string;
  columns: Column[];
  /** The line of the file that each row stands on. */
  lines: number[];
  headerLine: number;
}

const blanks = " ";
const commentMark = /^\s*"?(?:#|%|!|\/\/)\s*/;
const gap = /^(?:|nan|na|n\/a|#n\/a|null|-+)$/i;
const totalLabel = /^(?:(?:grand )?totals?|sum):?$/i;
/** The layout is recognised from this many lines. */
const linesInspected = 200;

function cellsOf(line: string, delimiter: string): string[] {
  // A unit in brackets stays with its name in a table that blanks separate.
  if (delimiter === blanks)
    return line.match(/"[^"]*"|[^\s([]+(?:\s*[([][^\])]{0,60}[\])])?/g)?.map((it) => it.replaceAll('"', "")) ?? [];
  const quoted = line.includes('"') ? Papa.parse<string[]>(line.trim(), { delimiter }).data[0] : undefined;
  const cells = (quoted ?? line.split(delimiter)).map((it) => it.trim());
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

function isData(cells: string[]): boolean {
  const filled = cells.filter((it) => !gap.test(it));
  return filled.length > 0 && 2 * filled.filter((it) => leadingNumber.test(it)).length >= filled.length;
}

function findDelimiter(lines: string[]): string {
  const declared = /^"?sep=(.)"?$/i.exec(lines[0]?.trim() ?? "");
  if (declared) return declared[1];
  const content = lines.filter((it) => it.trim() && !commentMark.test(it));
  const tail = content.slice(Math.floor(content.length / 2));
  const separates = (mark: string) =>
    tail.every(
      (it) =>
        it
          .replace(/"[^"]*"/g, "")
          .trim()
          .includes(mark) ||
        (it.includes("\t") && mark === "\t"),
    );
  const marked = ["\t", ";", "|"].find(separates);
  if (marked) return marked;
  // Commas that only ever stand between digits, in a table whose header has none, are decimal marks.
  const header = content.findLast((it) => !leadingNumber.test(it.trim().replace(/^"/, "")));
  const decimal = tail.every((it) =>
    it
      .trim()
      .split(/\s+/)
      .every((word) => leadingNumber.exec(word)?.[0] === word),
  );
  const spaced = tail.every((it) => /\d\.?\s+\S/.test(it.trim()));
  if (decimal && (spaced || (header !== undefined && !header.includes(",")))) return blanks;
  return separates(",") || header?.includes(",") || !spaced ? "," : blanks;
}

/** `depth (cm)`, `depth [cm]` and `depth / cm` all give a name and a unit. */
export function columnFrom(heading: string): Column {
  const [, name = heading, unit] = /^([^([]*)[([](.*)[)\]]$/.exec(heading) ?? /^([^/]+)\/(.+)$/.exec(heading) ?? [];
  return { name: name.trim(), unit: unit?.trim() || undefined, values: [], texts: new Map() };
}

interface Start {
  header?: string[];
  units?: string[];
  headerLine: number;
  first: number;
}

type UnitTest = (text: string) => boolean;

function unitsIn(cells: string[] = [], isUnit: UnitTest): string[] | undefined {
  const units = cells.map((it) => (gap.test(it) ? "" : it.replace(/^[([]\s*-?(.*?)\s*[)\]]$/, "$1")));
  return units.some((it) => it) && units.every((it) => !it || isUnit(it)) ? units : undefined;
}

/** Where the data start: after the last line of words that is as wide as the rows below it, and any line of units. */
function findStart(lines: string[], delimiter: string, isUnit: UnitTest): Start {
  const rows = lines.map((it) => cellsOf(it.replace(commentMark, ""), delimiter));
  const isRow = (i: number) => !commentMark.test(lines[i]) && isData(rows[i]);
  const width = Math.max(
    ...rows
      .filter((_, i) => isRow(i))
      .slice(-20)
      .map((it) => it.length),
  );
  const first = rows.findIndex(
    (cells, i) => isRow(i) && (cells.length === width || isRow(i + 1) || i + 1 === rows.length),
  );
  const named = (cells: string[], i: number) => i < first && cells.length >= width && !isData(cells);
  const units = first > 1 && named(rows[first - 2], first - 2) ? unitsIn(rows[first - 1], isUnit) : undefined;
  if (units) return { header: rows[first - 2], units, headerLine: first - 1, first };
  const plain = rows.findLastIndex((cells, i) => named(cells, i) && !commentMark.test(lines[i]));
  const at = plain >= 0 ? plain : rows.findLastIndex((cells, i) => named(cells, i) && cells.length === width);
  if (at >= 0) return { header: rows[at], headerLine: at + 1, first: at + 1 };
  // A header narrower than its rows is still the header, and the rows are wrong.
  const narrow = rows.findLastIndex((cells, i) => i < first && cells.length > 1 && !commentMark.test(lines[i]));
  return { header: delimiter === blanks ? undefined : rows[narrow], headerLine: Math.max(narrow + 1, 1), first };
}

export function readTable(bytes: Uint8Array, file: string, isUnit: UnitTest = () => false): Table {
  const lines = decodeText(bytes, file).split("\n");
  const head = lines.slice(0, linesInspected);
  const delimiter = findDelimiter(head);
  const { header, units = [], headerLine, first } = findStart(head, delimiter, isUnit);
  if (first < 0) throw new InputError(`${file} has no rows of numbers. It needs a header, then a row for each entry.`);
  const headings = header ?? cellsOf(lines[first], delimiter).map(() => "");
  const table: Table = { file, columns: headings.map(columnFrom), lines: [], headerLine };
  for (const [j, column] of table.columns.entries()) column.unit ??= units[j] || undefined;
  const marks = new DecimalMarks(delimiter);
  const last = lines.findLastIndex((it) => /[\p{L}\d]/u.test(it) && !commentMark.test(it));

  for (let i = first; i < lines.length; i++) {
    const cells = commentMark.test(lines[i]) && !/^\s*#N\/A/i.test(lines[i]) ? [] : cellsOf(lines[i], delimiter);
    if (cells.length === 0 || (i === last && i > first && totalLabel.test(cells[0]))) continue;
    if (cells.length > headings.length) {
      throw new InputError(
        `${file}:${i + 1}  This row has ${cells.length} cells, but the table has ${headings.length} columns. Check the delimiters and the decimal marks.`,
      );
    }
    for (const [j, { values, texts }] of table.columns.entries()) {
      const cell = cells[j] ?? "";
      const numeric = leadingNumber.exec(cell)?.[0] === cell;
      if (!numeric && !gap.test(cell)) texts.set(values.length, cell);
      values.push(numeric ? numberFrom(cell) : Number.NaN);
      if (numeric) marks.note(cell, i + 1);
    }
    table.lines.push(i + 1);
  }
  marks.refuseDoubtful(file);
  return table;
}

/** A column by its name in any letter case, or by its number counted from 1. */
export function findColumn(table: Table, wanted: string | number): Column | undefined {
  if (typeof wanted === "number") return table.columns[wanted - 1];
  return table.columns.find((it) => it.name.toLowerCase() === wanted.toLowerCase());
}
