/** A table as every reader gives it, and the options that settle what a file leaves open. */

export interface Column {
  /** The header without its unit, or "" in a table with no header. */
  name: string;
  unit?: string;
  /** NaN for a gap, and for a cell that is not a bare number. */
  values: number[];
  /** The cells that are neither gaps nor bare numbers, by row. */
  texts: Map<number, string>;
  /** The gaps that are words, such as None and Na, which in a column of names are names. By row. */
  gapWords: string[];
}

/** The potentiostat that wrote a file, and what its header says. */
export interface Instrument {
  name: string;
  /** V/s */
  scanRate?: number;
  /** Seconds at the first potential, before the first point. */
  quietTime?: number;
  /** Whether its sweeps are staircases, with a point on each tread. */
  isStepped?: boolean;
  /** Where the file may hold only the end of a run: its first potential, and how many sweeps between vertices it had. */
  run?: { from?: number; legs: number };
  /** Of curves that stand side by side. */
  curveNames?: string[];
}

export interface TableOptions {
  encoding?: string;
  delimiter?: keyof typeof delimiters;
  decimal?: "point" | "comma";
  dates?: "day-first" | "month-first";
  skipLines?: number;
  sheet?: string | number;
}

export interface Table {
  file: string;
  columns: Column[];
  /** The line of the file that each row stands on. */
  lines: number[];
  headerLine: number;
  options: TableOptions;
  /** How the file was understood, such as its encoding and delimiter. */
  dialect: Record<string, string>;
  instrument?: Instrument;
}

export const delimiters = { comma: ",", semicolon: ";", tab: "\t", bar: "|", blanks: " " };

/** Where the brackets that end a text open. */
function lastGroupOf(text: string): number {
  let depth = 0;
  for (let i = text.length - 1; i >= 0; i--) {
    depth += Number(")]".includes(text[i])) - Number("([".includes(text[i]));
    if (depth <= 0) return i < text.length - 1 ? i : -1;
  }
  return -1;
}

/** `depth (cm)`, `depth [cm]`, `depth / cm` and `depth in cm` all give a name and a unit. */
export function columnFrom(given: string): Column {
  const heading = given
    .replace(/[（）［］／]/g, (it) => it.normalize("NFKC"))
    .replace(/\s+/g, " ")
    .trim();
  const group = lastGroupOf(heading);
  const before = heading.slice(0, group).trim();
  const bracketed = group >= 0 && !/\/.*\/$/.test(before) && [before.replace(/\/$/, ""), heading.slice(group + 1, -1)];
  const [name, unit] = bracketed || (/^([^/]+?)(?:\/| in )(.+)$/.exec(heading)?.slice(1) ?? [heading]);
  return { name: name.trim(), unit: unit?.trim() || undefined, values: [], texts: new Map(), gapWords: [] };
}

const plain = (name: string) => name.toLowerCase().replace(/[\s_]/g, "");

/** A column by its number counted from 1, or by its name, with or without its unit, in any letter case and spacing. */
export function findColumn({ columns }: Table, wanted: string | number): Column | undefined {
  if (typeof wanted === "number") return columns[wanted - 1];
  const { name, unit } = columnFrom(wanted);
  return (
    columns.find((it) => it.name === wanted) ??
    columns.find((it) => plain(it.name) === plain(wanted)) ??
    columns.find((it) => plain(it.name) === plain(name) && plain(it.unit ?? "") === plain(unit ?? ""))
  );
}

export function nameOf(table: Table, column: Column): string {
  return column.name || `Column ${table.columns.indexOf(column) + 1}`;
}

/** A row's cell as it was written, or as the number that it was read as. */
export function cellText({ values, texts, gapWords }: Column, row: number): string {
  return texts.get(row) ?? gapWords[row] ?? (Number.isNaN(values[row]) ? "" : String(values[row]));
}
