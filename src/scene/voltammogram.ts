/** A potentiostat's record in a table: its potential and current, its times, and its cycles. */
import { type Column, findColumn, type Table } from "../io/table/table.ts";
import { columnValues, timesIn } from "./columns.ts";
import { ValueProblem } from "./problem.ts";

export interface Voltammogram {
  /** The table's rows that have a current, and for each of them: */
  rows: number[];
  current: number[];
  /** As measured, where the file has that, and as applied. */
  potential?: number[];
  applied?: number[];
  time?: number[];
  /** Counted from 1. A cycle ends where the potential passes its start in its first direction. */
  cycle: number[];
  /** The positions of the first point, of each turn of the potential, and of the last point. */
  vertices: number[];
  columns: { potential?: Column; time?: Column; current: Column };
}

/** What instruments and people call each, the most telling first. */
const names = {
  potential: ["Ewe", "<Ewe>", "WE(1).Potential", "Vf", "potential", "voltage", "E", "U", "V", "Potential applied"],
  applied: ["control", "Sig", "Potential applied"],
  current: ["<I>", "Im", "WE(1).Current", "current", "I", "Diff"],
  time: ["time", "t", "corrected time"],
};
/** A reversal by less than this share of the range is noise. */
const smallestTurn = 0.03;

function columnsFor(table: Table, kind: keyof typeof names): Column[] {
  const byUnit = { potential: /^m?V$/, current: /^[munpµμ]?A$/, applied: /^$/, time: /^m?s$/ }[kind];
  const first = names[kind]
    .map((it) => findColumn(table, it))
    .find((it) => it && (kind !== "time" || !it.unit?.match(/[KC]$/)));
  const fallback = kind === "applied" ? undefined : table.columns.find((it) => byUnit.test(it.unit ?? "?"));
  const found = first ?? fallback;
  return table.columns.filter((it) => found && it.name === found.name && it.unit === found.unit);
}

/** How many curves stand side by side. It is 0 in a table that has no current beside a potential or a time. */
export function curvesIn(table: Table): number {
  return columnsFor(table, "potential").length + columnsFor(table, "time").length > 0
    ? columnsFor(table, "current").length
    : 0;
}

function rangeOf(values: number[]): number {
  return values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
}

function verticesOf(potential: number[]): number[] {
  const threshold = smallestTurn * rangeOf(potential);
  const vertices = [0];
  let [direction, extreme] = [0, 0];
  for (const [i, value] of potential.entries()) {
    const moved = value - potential[extreme];
    if (direction === 0 ? Math.abs(moved) > threshold : moved * direction > 0)
      [direction, extreme] = [Math.sign(moved), i];
    else if (-moved * direction > threshold) {
      vertices.push(extreme);
      [direction, extreme] = [-direction, i];
    }
  }
  return [...vertices, potential.length - 1];
}

function cyclesOf(potential: number[], vertices: number[]): number[] {
  const direction = Math.sign(potential[vertices[1]] - potential[0]);
  const slack = smallestTurn * rangeOf(potential);
  let [leg, cycle] = [0, 1];
  const cycles = potential.map((value, i) => {
    if (i > vertices[leg + 1]) leg++;
    const isBack = (value - potential[0]) * direction > 0 || i === vertices[leg + 1];
    if (leg === 2 * cycle && isBack && (potential[vertices[leg + 1]] - potential[0]) * direction > slack) cycle++;
    return cycle;
  });
  return cycles;
}

/** `named` are the scene's own choices of columns. Two columns without names are a potential and a current. */
export function voltammogramOf(table: Table, curve = 1, named: Partial<Voltammogram["columns"]> = {}): Voltammogram {
  const isBare = table.columns.length === 2 && curvesIn(table) === 0;
  const pick = (kind: keyof typeof names) => {
    const found = columnsFor(table, kind);
    return found[found.length > 1 ? curve - 1 : 0];
  };
  const time = named.time ?? pick("time");
  const potential = named.potential ?? pick("potential") ?? (isBare && !time ? table.columns[0] : undefined);
  const current = named.current ?? (isBare ? table.columns[1] : pick("current"));
  if (curve > Math.max(curvesIn(table), 1))
    throw new ValueProblem(`asks for curve ${curve}, but ${table.file} has ${Math.max(curvesIn(table), 1)}.`);
  if (!current || !(potential ?? time))
    throw new ValueProblem(
      `finds no current beside a potential or a time in ${table.file}. Name them with column, and at: { potential: { column } }.`,
    );
  const volts = (column: Column | undefined) => column && columnValues(table, column, { unit: "V" });
  const control = pick("applied");
  const all = [
    columnValues(table, current, { unit: "A" }),
    volts(potential),
    control?.unit === "V" ? volts(control) : undefined,
    time && timesIn(table, time),
  ];
  const rows = [...table.lines.keys()].filter((row) => all.every((it) => !Number.isNaN(it?.[row])));
  if (rows.length < 2) throw new ValueProblem(`needs at least two complete rows in ${table.file}.`);
  const [currents = [], measured, applied = measured, times] = all.map((it) => it && rows.map((row) => it[row]));
  const vertices = applied ? verticesOf(applied) : [0, rows.length - 1];
  const cycle = applied ? cyclesOf(applied, vertices) : rows.map(() => 1);
  return {
    rows,
    current: currents,
    potential: measured,
    applied,
    time: times,
    cycle,
    vertices,
    columns: { potential, time, current },
  };
}

/** V/s, from the middle of the longest sweep, which no wait at either end reaches. */
export function scanRateOf({ applied, time, vertices }: Voltammogram): number | undefined {
  if (!applied || !time) return undefined;
  const spans = vertices.slice(1).map((end, leg) => Math.abs(applied[end] - applied[vertices[leg]]));
  const leg = spans.indexOf(spans.reduce((a, b) => Math.max(a, b)));
  const margin = Math.floor((vertices[leg + 1] - vertices[leg]) / 10);
  const [first, last] = [vertices[leg] + margin, vertices[leg + 1] - margin];
  return Math.abs(applied[last] - applied[first]) / (time[last] - time[first]);
}

/** How many sweeps between vertices were run before the record's first point, by its header or its count of scans. */
export function legsBefore(table: Table, { rows, vertices }: Voltammogram): number {
  const counter = findColumn(table, "Scan") ?? findColumn(table, "cycle number");
  const cycles = table.instrument && counter ? columnValues(table, counter, { unit: undefined })[rows[0]] - 1 : 0;
  return Math.max((table.instrument?.run?.legs ?? 0) - (vertices.length - 1), 2 * Math.round(cycles) || 0, 0);
}
