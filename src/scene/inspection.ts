/** How a table was understood, in words. */
import { InputError } from "../errors.ts";
import { calendarKindOf, readCalendar } from "../io/table/dates.ts";
import type { Column, Table } from "../io/table/table.ts";
import { quote } from "../io/text.ts";
import { ValueProblem } from "./problem.ts";
import { isUnit } from "./units.ts";
import { curvesIn, legsBefore, scanRateOf, voltammogramOf } from "./voltammogram.ts";

export interface Inspection {
  /** Each a label and its text. */
  facts: string[][];
  /** The first row is the heading. */
  columns: string[][];
  curves: string[][];
}

const print = (value: number) => String(Number(value.toPrecision(7)));

/** The positions of the lowest and the highest value. */
function extremesOf(values: number[]): [low: number, high: number] {
  let [low, high] = [-1, -1];
  for (const [i, value] of values.entries()) {
    if (Number.isNaN(value)) continue;
    if (!(value >= values[low])) low = i;
    if (!(value <= values[high])) high = i;
  }
  return [low, high];
}

function contentsOf(table: Table, column: Column): string {
  const kind = calendarKindOf(column);
  const values = kind ? readCalendar(table, column) : column.values;
  const spell = (it: number) =>
    kind === "dates"
      ? new Date(1000 * it).toISOString().replace(/(?:\.000)?Z$/, "")
      : `${print(it)}${kind ? " s" : ""}`;
  const [low, high] = extremesOf(values);
  const texts = kind ? 0 : column.texts.size;
  const gaps = values.filter(Number.isNaN).length - texts;
  const [[row, text] = [0, ""]] = column.texts;
  const parts = [
    low >= 0 && `${kind ? `${kind}, ` : ""}${spell(values[low])} to ${spell(values[high])}`,
    texts > 0 && `text in ${texts}, such as ${quote(text)} on line ${table.lines[row]}`,
    gaps > 0 && `empty in ${gaps}`,
  ];
  return parts.filter(Boolean).join("; ");
}

function curveRow(table: Table, curve: number): string[] {
  const record = voltammogramOf(table, curve);
  const { current, potential, cycle } = record;
  const scanRate = scanRateOf(record) ?? table.instrument?.scanRate;
  const earlier = legsBefore(table, record) / 2;
  const peaks = extremesOf(current).map(
    (i) => `${print(1e6 * current[i])} µA${potential ? ` at ${print(potential[i])} V` : ""}`,
  );
  return [
    `${curve} ${table.instrument?.curveNames?.[curve - 1] ?? ""}`.trim(),
    String(current.length),
    `${cycle.at(-1)}${earlier > 0 ? `, after ${earlier} not in the file` : ""}`,
    scanRate ? `${Number(scanRate.toPrecision(4))} V/s` : "not given",
    potential
      ? `${extremesOf(potential)
          .map((i) => print(potential[i]))
          .join(" to ")} V`
      : "",
    ...peaks,
  ];
}

/** What cannot be read is told in its place, so that the rest is still shown. */
function orProblem<T>(read: () => T, instead: (message: string) => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError || error instanceof ValueProblem) return instead(error.message);
    throw error;
  }
}

export function inspectTable(table: Table): Inspection {
  const { instrument, dialect, lines, columns, headerLine } = table;
  const facts = [
    ["Kind", instrument ? `${instrument.name} export` : dialect.sheet === undefined ? "text table" : "workbook"],
    ...Object.entries(dialect).map(([key, it]) => [key[0].toUpperCase() + key.slice(1), it]),
    ["Header", columns.some((it) => it.name) ? `line ${headerLine}` : "none"],
    ["Rows", `${lines.length}, on lines ${lines[0]} to ${lines.at(-1)}`],
    ...table.warnings.map((it) => ["Warning", it]),
  ];
  const described = columns.map((column, j) => {
    const { name, unit = "" } = column;
    const contents = orProblem(() => contentsOf(table, column), String);
    return [String(j + 1), name, !unit || isUnit(unit) ? unit : `${unit} (unknown)`, contents];
  });
  const heading = ["Curve", "Points", "Cycles", "Scan rate", "Potential", "Lowest current", "Highest current"];
  const curves = Array.from({ length: curvesIn(table) }, (_, i) =>
    orProblem(
      () => curveRow(table, i + 1),
      (it) => [String(i + 1), it],
    ),
  );
  return {
    facts,
    columns: [["Column", "Name", "Unit", "Holds"], ...described],
    curves: curves.length > 0 ? [heading, ...curves] : [],
  };
}
