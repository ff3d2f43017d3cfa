/** A property given as a table against time. */
import { InputError } from "../errors.ts";
import { type Column, findColumn, type Table } from "../io/table.ts";
import { leadingNumber, quote } from "../io/text.ts";
import type { Series } from "./expression/expression.ts";
import { checkBounds, type Rule, readValue, type SeriesSource } from "./fields.ts";
import { show, suggest, ValueProblem } from "./problem.ts";
import { headingUnit, toSI } from "./units.ts";

/** Runs `read`, and blames a line of the table for any wrong value. */
export function inTable<T>(table: Table, line: number, name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof ValueProblem ? new InputError(`${table.file}:${line}  ${name} ${error.message}`) : error;
  }
}

function cellValue(text: string, rule: Rule): number {
  const rest = text.replace(leadingNumber, "");
  const value = rest !== text && /^\s*[\p{L}°%/]/u.test(rest) ? readValue(text, rule.unit) : undefined;
  if (typeof value === "number") return value;
  throw new ValueProblem(`is ${quote(text)}. Write a number without thousands separators, and a unit if need be.`);
}

/** A column in SI, checked against a rule. A cell may carry its own unit; a gap is NaN. */
export function columnValues(table: Table, column: Column, rule: Rule): number[] {
  const name = column.name || `Column ${table.columns.indexOf(column) + 1}`;
  const { unit: heading } = column;
  const unit =
    heading && heading !== "-"
      ? inTable(table, table.headerLine, name, () => headingUnit(heading, rule.unit))
      : undefined;
  return column.values.map((bare, row) => {
    const text = column.texts.get(row);
    if (text === undefined && Number.isNaN(bare)) return bare;
    return inTable(table, table.lines[row], name, () => {
      return checkBounds(text === undefined ? (unit ? toSI(bare, unit) : bare) : cellValue(text, rule), rule);
    });
  });
}

function chooseColumn(table: Table, wanted: string | number): Column {
  const column = findColumn(table, wanted);
  if (column) return column;
  const names = table.columns.map((it, i) => it.name || String(i + 1));
  throw new ValueProblem(
    `needs the column ${wanted}, which ${table.file} does not have. ${suggest(String(wanted), names)}`,
  );
}

function nearestTurn(angle: number, near: number): number {
  return angle - 360 * Math.round((angle - near) / 360);
}

/** Without `column`, the values are in the column named like the key, or in the only one beside the times. */
export function seriesFrom(table: Table, source: SeriesSource, key: string, rule: Rule): Series {
  const clock = source.time
    ? chooseColumn(table, source.time)
    : (findColumn(table, "time") ?? findColumn(table, "t") ?? table.columns[0]);
  const others = table.columns.filter((it) => it !== clock);
  const column =
    source.column === undefined && others.length === 1 ? others[0] : chooseColumn(table, source.column ?? key);
  const allTimes = columnValues(table, { ...clock, unit: clock.unit ?? source.timeUnit }, { unit: "s" });
  const allValues = columnValues(table, column, rule);
  const rows = [...allTimes.keys()].filter((row) => !Number.isNaN(allTimes[row] + allValues[row]));
  if (rows.length < 2) throw new ValueProblem(`needs at least two complete rows in ${table.file}.`);
  const backwards = rows.find((row, i) => i > 0 && allTimes[row] < allTimes[rows[i - 1]]);
  if (backwards !== undefined)
    throw new InputError(`${table.file}:${table.lines[backwards]}  The time goes backwards. Sort the rows by time.`);

  const times = rows.map((row) => allTimes[row]);
  const values = rows.map((row) => allValues[row]);
  for (let i = 1; rule.circular && i < values.length; i++) values[i] = nearestTurn(values[i], values[i - 1]);
  const file = `${table.file}, column ${table.columns.indexOf(column) + 1}`;
  if (source.period === undefined) return { kind: "series", file, times, values };
  const period = readValue(source.period, "s");
  const span = times[times.length - 1] - times[0];
  if (typeof period !== "number" || !(period >= span * (1 - 1e-9) && period > 0)) {
    throw new ValueProblem(`has a period shorter than its table, which spans ${show(span)} s. Give at least that.`);
  }
  const closing = rule.circular ? nearestTurn(values[0], values[values.length - 1]) : values[0];
  return {
    kind: "series",
    file,
    times: [...times, times[0] + Math.max(period, span)],
    values: [...values, closing],
    period,
  };
}

/** Refuses a run that would read past the ends of a table. */
export function checkCoverage({ file, times, period }: Series, duration: number): void {
  const [first, last] = [times[0], times[times.length - 1]];
  const slack = 1e-6 * duration;
  if (period || (first <= slack && last >= duration - slack)) return;
  throw new ValueProblem(
    `is known from ${show(first)} to ${show(last)} s (${file}), but the run lasts from 0 to ${show(duration)} s. Extend the table, shorten the run, or give the table a period.`,
  );
}
