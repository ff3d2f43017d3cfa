/** The keys of a vapour scene. docs/vapour.md explains them. */
import * as z from "zod";
import { iceProperties } from "../../planet/water.ts";
import { boundsCheckFor } from "../../scene/bounds.ts";
import { check, count, positive, property, quantity, section } from "../../scene/fields.ts";
import { outputInTime, period, placeKeys } from "../../solvers/ice/place.ts";

const { surface, ground } = placeKeys;

const water = z.strictObject({
  diffusivity: property("m2 s-1", ["z"], positive).optional().describe("Within the pores. By default, the air's."),
  surfacePressure: property("Pa", ["t"], { min: 0 }).optional().describe("By default, the air's vapour pressure."),
  initialPressure: property("Pa", ["z"], { min: 0 }).prefault(0).describe("It is saturated where there is ice."),
  initialIce: property("kg m-3", ["z"], { min: 0, max: iceProperties.warm.density })
    .prefault(0)
    .describe("Per volume of pore."),
  adsorption: quantity("1", { min: 0, max: 1e3 }).prefault(0).describe("1 is the isotherm of Martian soil."),
});

export const vapourSchema = z.strictObject({
  ...placeKeys,
  surface: surface.prefault({}).describe("The upper boundary."),
  ground: ground
    .extend({
      depth: quantity("m", positive).describe("Of the sealed bottom."),
      layers: ground.shape.layers.optional().describe("From the top. They are needed without a temperature."),
      temperature: property("K", ["z", "t"], { above: 0, max: 1e3 })
        .optional()
        .describe("In place of the column model's."),
    })
    .describe("The soil, and its temperature."),
  water: water.prefault({}).describe("Its transport, its supply and its state at the start."),
  time: z
    .strictObject({ duration: quantity("s", positive).describe("Of the run."), period })
    .describe("How long the run lasts."),
  numerics: section("Overrides what the accuracy would choose.", {
    cells: count(3, 200).optional().describe("By default, from the accuracy."),
    growth: quantity("1", { min: 1, max: 2 }).optional().describe("The ratio of neighbouring cells' widths."),
    step: quantity("s", positive).optional().describe("In time. By default, from the accuracy."),
    stencil: quantity("1", { above: 0, max: 1 })
      .prefault(0.5)
      .describe("The upper cell's weight in a face's openness."),
    check,
  }),
  output: outputInTime.describe("What is reported."),
});

export const checkValue = boundsCheckFor(vapourSchema);
export type VapourConfig = z.output<typeof vapourSchema>;
