/** `members:`, as a list of overrides or as a table with a row each. */
import * as z from "zod";
import { InputError } from "../errors.ts";
import type { Table } from "../io/table.ts";
import type { Data } from "./document.ts";
import { isData } from "./document.ts";
import { respell } from "./paths.ts";
import { type Path, SceneProblem, splitPath } from "./problem.ts";
import { columnValues } from "./series.ts";
import { type Axis, overridable } from "./sweep.ts";
import { siUnitOf } from "./units.ts";

export const membersSchema = z
  .union([z.array(z.record(z.string(), z.unknown())).min(1), z.strictObject({ file: z.string() })])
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
  labels?: string[];
}

export function tabledMembers(table: Table, schema: z.ZodType): TabledMembers {
  const header = `${table.file}:${table.headerLine}`;
  const members: TabledMembers = { table, columns: [] };
  for (const column of table.columns) {
    if (column.name.toLowerCase() === labelKey) {
      members.labels = column.values.map(
        (value, row) => column.texts.get(row) ?? (Number.isNaN(value) ? "" : String(value)),
      );
      continue;
    }
    if (!column.name)
      throw new InputError(
        `${header}  A column has no heading. Head each with the key it sets, such as site.latitude.`,
      );
    const path = respell(schema, splitPath(column.name));
    const key = path.join(".");
    try {
      const rule = overridable(schema, path, path);
      if (!rule)
        throw new SceneProblem(
          path,
          "is not a number. Only numbers can come from a table; list the members in the scene.",
        );
      if (members.columns.some((it) => it.key === key)) throw new SceneProblem(path, "heads two columns. Remove one.");
      const values = Float64Array.from(columnValues(table, column, rule));
      members.columns.push({ key, path, rule, values, units: rule.unit ?? siUnitOf(column.unit ?? "") });
    } catch (error) {
      throw error instanceof SceneProblem ? new InputError(`${header}  ${column.name} ${error.message}`) : error;
    }
  }
  return members;
}
