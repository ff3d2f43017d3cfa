/** The keys of an ice-table scene. docs/mars.md explains them. */
import * as z from "zod";
import { check, count, quantity, section } from "../../scene/fields.ts";
import { period, placeKeys, thermalNumerics } from "../../solvers/ice/place.ts";

export const tableSchema = z.strictObject({
  ...placeKeys,
  ice: section("The ice below the table.", {
    depth: quantity("m", { min: 0 }).optional().describe("Puts the table here, in place of the search."),
    fraction: quantity("1", { min: 0, max: 1 }).optional().describe("Of the volume. By default, full pores."),
  }),
  time: z.strictObject({ period }).prefault({}).describe("The cycle that repeats."),
  numerics: thermalNumerics
    .extend({ check, maxTrials: count(1, 1000).prefault(30).describe("Depths that the search may try.") })
    .prefault({})
    .describe("Overrides what the accuracy would choose."),
});

export type TableConfig = z.output<typeof tableSchema>;
