/** The keys of an ice-pump scene. docs/ice-pump.md explains them. */
import * as z from "zod";
import { count, quantity } from "../../scene/fields.ts";
import { period, placeKeys } from "../../solvers/ice/place.ts";

const rate = quantity("m-2 s-1", { min: 0, max: 1e30 });

export const pumpSchema = z.strictObject({
  ...placeKeys,
  water: z
    .strictObject({
      supply: rate.prefault(1e12).describe("Molecules that arrive on the surface."),
      weathering: rate.prefault(1e12).describe("Molecules that are destroyed in a thick film."),
      desorption: rate.optional().describe("Fixes the mean rate at which molecules leave the film."),
    })
    .prefault({})
    .describe("The film on the surface."),
  time: z.strictObject({ period }).prefault({}).describe("The cycle that repeats."),
  output: z
    .strictObject({
      intervals: count(1, 10_000).prefault(96).describe("Between outputs, in a cycle."),
      depths: z
        .array(quantity("m", { min: 0 }))
        .min(1)
        .max(255)
        .prefault(Array.from({ length: 31 }, (_, i) => i / 100))
        .describe("Where to report, in rising order."),
    })
    .prefault({})
    .describe("What is reported."),
});

export type PumpConfig = z.output<typeof pumpSchema>;
