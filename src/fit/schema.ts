/** The keys under `fit`. docs/fitting.md explains them. */
import * as z from "zod";
import { missingKey } from "../scene/columns.ts";
import { inUnit } from "../scene/fields.ts";
import { columnKey, tableKeys } from "../scene/table-keys.ts";

export const maxParameters = 30;
const maxDataSets = 1000;

const value = z.union([z.number(), z.string()]).meta(inUnit("that of the key or column"));
const unit = z.string().optional().describe("Of a column whose heading gives none.");

const parameter = z.strictObject({
  from: value.describe("The lower bound."),
  to: value.describe("The upper bound."),
  spacing: z.enum(["linear", "log"]).optional().describe("By default log, where the bounds are tenfold apart."),
});

const coordinate = z.strictObject({
  column: columnKey.describe("By name, or counted from 1."),
  unit,
  start: value.optional().describe("The column's value, time or date at which the coordinate is 0."),
  scale: z.number().default(1).meta(inUnit("1")).describe("Multiplies the column's values, after start is taken off."),
});

const dataSet = z.strictObject({
  name: z
    .string()
    .regex(/^[A-Za-z]\w{0,63}$/, "must start with a letter, and hold only letters, digits and _.")
    .optional()
    .describe("Names these data in the result."),
  file: z.string().optional().describe("By default, the table of members."),
  ...tableKeys,
  missing: missingKey,
  variable: z.string().optional().describe("The result that was measured."),
  column: columnKey.optional().describe("By default, the one named like the variable, or the only one left."),
  unit,
  at: z
    .record(z.string(), z.union([value, coordinate]))
    .default({})
    .describe("Where the data lie along each of the variable's dimensions: a value, or a column."),
  within: z
    .record(z.string(), z.tuple([value, value]))
    .default({})
    .describe("Keeps the data between these coordinates."),
  sigma: z
    .union([value, z.strictObject({ column: columnKey.describe("Holds each datum's standard deviation."), unit })])
    .optional()
    .describe("The standard deviation of a datum. By default it is estimated from the residuals."),
  member: columnKey.optional().describe("The column that names or numbers each row's member."),
  set: z.record(z.string(), z.unknown()).default({}).describe("The conditions of these data, by dotted path."),
  curve: z.int().min(1).optional().describe("Potentiostat files: which of those that stand side by side."),
  cycles: z
    .union([z.int().min(1), z.tuple([z.int().min(1), z.int().min(1)])])
    .optional()
    .describe("Potentiostat files: one cycle, or the first and the last."),
  cyclesBefore: z
    .int()
    .min(0)
    .max(1000)
    .meta(inUnit("1"))
    .optional()
    .describe("Potentiostat files: cycles that were run before its first. By default, as the file says."),
  oxidation: z.enum(["positive", "negative"]).optional().describe("Potentiostat files: the sign of its current."),
});

export const fitSchema = z
  .strictObject({
    parameters: z
      .record(z.string(), parameter)
      .default({})
      .describe("The free keys by dotted path, with their bounds."),
    data: z.array(dataSet).min(1).max(maxDataSets).describe("The measurements."),
    search: z.int().min(0).max(100_000).optional().describe("Points tried between the bounds, for each fit."),
    starts: z.int().min(1).max(100).optional().describe("How many of the best of those are followed downhill."),
  })
  .describe("What `skindepth fit` adjusts, and to what. A run ignores it.");

export type FitKeys = z.output<typeof fitSchema>;
export type DataKeys = z.output<typeof dataSet>;
