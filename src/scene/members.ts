/** `members:`, as a list of overrides or as a table with a row each. */
import * as z from "zod";
import { InputError } from "../errors.ts";
import { calendarKindOf } from "../io/table/dates.ts";
import { type Column, cellText, columnFrom, type Table } from "../io/table/table.ts";
import { leadingNumber } from "../io/text.ts";
import { columnValues, missingKey, withGaps } from "./columns.ts";
import type { Data } from "./document.ts";
import { isData } from "./document.ts";
import { keysAt, respell } from "./paths.ts";
import { type Path, SceneProblem, splitPath } from "./problem.ts";
import { type Axis, overridable, unitWritten } from "./sweep.ts";
import { tableKeys } from "./table-keys.ts";
import { siUnitOf } from "./units.ts";

const tableSchema = z.strictObject({
  file: z.string().describe("A table with a row for each member."),
  ...tableKeys,
  columns: z
    .array(z.string().nullable())
    .min(1)
    .optional()
    .describe("The key that each column sets, in place of a header. null leaves a column out."),
  missing: missingKey,
});
export type TableSource = z.output<typeof tableSchema>;

export const membersSchema = z
  .union([z.array(z.record(z.string(), z.unknown())).min(1), tableSchema])
  .describe("Overrides by dotted path, as a list or a table. They become the dimension member.");

/** A member's own label, which is no key of any model. */
export const labelKey = "name";

export interface Override {
  /** Where it was written. */
  place: Path;
  path: Path;
  value: unknown;
}

/** A nested section overrides only the keys it names, as dotted paths would. */
export function listedOverrides(entry: Data, schema: z.ZodType, place: Path, above: Path = []): Override[] {
  return Object.entries(entry).flatMap(([key, value]) => {
    if (above.length === 0 && key === labelKey) return [];
    const override = { place: [...place, key], path: [...above, ...splitPath(key)], value };
    const numeric = overridable(schema, override.path, override.place);
    return isData(value) && !numeric ? listedOverrides(value, schema, override.place, override.path) : [override];
  });
}

export interface TabledMembers {
  table: Table;
  /** A gap is NaN. */
  columns: Axis[];
  /** The keys whose columns give no unit. */
  bare: string[];
  labels?: string[];
  /** For each row, whether it has a gap. */
  gaps: boolean[];
}

/** The columns that the scene uses, under its own names for them if it gives any. A column left out is undefined. */
function usedColumns({ file, columns }: Table, { columns: names, missing }: TableSource): (Column | undefined)[] {
  if (names && names.length > columns.length) {
    throw new SceneProblem(
      "members.columns",
      `names ${names.length} columns, but ${file} has ${columns.length}. Name each in order, or write null to leave it out.`,
    );
  }
  return columns.map((column, i) => {
    const name = names?.[i];
    if (names && !name) return undefined;
    const renamed = name ? columnFrom(name) : column;
    return { ...withGaps(column, missing), name: renamed.name, unit: renamed.unit ?? column.unit };
  });
}

/** Remarks and the like. */
function isProse(column: Column): boolean {
  const hasNumbers = !calendarKindOf(column) && [...column.texts.values()].some((it) => leadingNumber.test(it));
  return column.values.every(Number.isNaN) && !hasNumbers;
}

/** For a key that takes any unit: the SI unit that its heading and its cells agree on. */
function unitOfKind({ unit, texts }: Column, path: Path): string {
  const kinds = new Set([...(unit ? [siUnitOf(unit)] : []), ...Array.from(texts.values(), unitWritten)]);
  if (kinds.size > 1)
    throw new SceneProblem(path, `has values in ${[...kinds].join(" and in ")}. Give them units of one kind.`);
  return [...kinds][0] ?? "1";
}

/** `measured` columns hold data, not keys. */
export function tabledMembers(table: Table, source: TableSource, schema: z.ZodType, measured: Column[]): TabledMembers {
  const header = `${table.file}:${table.headerLine}`;
  const members: TabledMembers = { table, columns: [], bare: [], gaps: [] };
  for (const [i, column] of usedColumns(table, source).entries()) {
    if (!column || measured.includes(table.columns[i])) continue;
    if (column.name.toLowerCase() === labelKey) {
      members.labels = column.values.map((_, row) => cellText(column, row));
      continue;
    }
    if (!column.name && isProse(column)) continue;
    if (!column.name)
      throw new InputError(
        `${header}  A column has no heading. Head each with the key it sets, such as site.latitude, or list those under members.columns.`,
      );
    const path = respell(schema, splitPath(column.name));
    const key = path.join(".");
    if (path.length === 1 && !source.columns && isProse(column) && !keysAt(schema, []).includes(key)) continue;
    try {
      const rule = overridable(schema, path, path);
      if (!rule)
        throw new SceneProblem(
          path,
          "is not a number. Only numbers can come from a table; list the members in the scene.",
        );
      if (members.columns.some((it) => it.key === key)) throw new SceneProblem(path, "heads two columns. Remove one.");
      const values = Float64Array.from(columnValues(table, column, rule));
      const units = rule.unit ?? unitOfKind(column, path);
      if (!column.unit && column.texts.size === 0) members.bare.push(key);
      members.columns.push({
        key,
        path,
        place: ["members"],
        rule,
        values,
        units,
        written: rule.unit || units === "1" ? undefined : `${values.find(Number.isFinite) ?? 1} ${units}`,
      });
    } catch (error) {
      if (!(error instanceof SceneProblem)) throw error;
      if (source.columns)
        throw new SceneProblem(["members", "columns", i], `is ${column.name}, which ${error.message}`);
      throw new InputError(`${header}  ${column.name} ${error.message}`);
    }
  }
  members.gaps = table.lines.map((_, row) => members.columns.some((it) => Number.isNaN(it.values[row])));
  if (!members.gaps.includes(false)) {
    const empty = members.columns.find((it) => it.values.every(Number.isNaN));
    const where = empty ? `the column for ${empty.key} is empty` : "every row has a gap";
    throw new InputError(`${table.file}  No member is left, since ${where}. Fill the gaps, or leave a column out.`);
  }
  return members;
}

export function describeGaps({ table, gaps }: TabledMembers): string {
  const [count, line] = [gaps.filter((it) => it).length, table.lines[gaps.indexOf(true)]];
  return count > 0
    ? `Skipped ${count} of the ${gaps.length} rows of ${table.file} for gaps, the first on line ${line}.`
    : "";
}
