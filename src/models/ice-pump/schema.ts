/** The keys of an ice-pump scene. docs/ice-pump.md explains them. */
import * as z from "zod";
import { count, listOf, quantity, section } from "../../scene/fields.ts";
import { period, placeKeys } from "../../solvers/ice/place.ts";

const rate = quantity("m-2 s-1", { min: 0, max: 1e30 });

export const pumpSchema = z.strictObject({
  ...placeKeys,
  water: section("The film on the surface.", {
    supply: rate.prefault(1e12).describe("Molecules that arrive on the surface."),
    weathering: rate.prefault(1e12).describe("Molecules that are destroyed in a thick film."),
    desorption: rate.optional().describe("Fixes the mean rate at which molecules leave the film."),
  }),
  time: z.strictObject({ period }).prefault({}).describe("The cycle that repeats."),
  output: section("What is reported.", {
    intervals: count(1, 10_000).prefault(96).describe("Between outputs, in a cycle."),
    depths: listOf(quantity("m", { min: 0 }), 1, 255)
      .prefault(Array.from({ length: 31 }, (_, i) => i / 100))
      .describe("Where to report, in rising order."),
  }),
});

export type PumpConfig = z.output<typeof pumpSchema>;
