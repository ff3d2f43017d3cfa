/** The keys of a heat-wave scene. docs/heat-wave.md explains them. */
import * as z from "zod";
import type { Data } from "../../scene/document.ts";
import { commonKeys, count, listOf, orWord, positive, property, quantity, section } from "../../scene/fields.ts";
import { lineKeys, resolutionKeys } from "../../solvers/line/keys.ts";

export const schemeNames = [
  "damped-crank-nicolson",
  "crank-nicolson",
  "backward-euler",
  "adams-bashforth-3",
  "forward-euler",
  "filtered-leapfrog",
  "leapfrog",
] as const;
export type SchemeName = (typeof schemeNames)[number];

export const defaultOrders = 200;

const term = z.strictObject({
  order: quantity("1", { min: 0, max: 1 }).describe("Of the time derivative of the flux."),
  coefficient: quantity("1", { min: 0 }).describe("In seconds to the power of the order."),
});

const law = z.strictObject({
  type: z.enum(["fourier", "cattaneo", "multi-term", "power-type"]).describe("How the flux follows the gradient."),
  relaxationTime: quantity("s", { min: 0 }).optional().describe("Of cattaneo and power-type."),
  terms: listOf(term, 1, 1000).optional().describe("Of multi-term."),
  orders: count(1, 10_000)
    .optional()
    .describe(`Of power-type: the terms of its integral over orders. By default ${defaultOrders}.`),
});

const end = z.strictObject({
  temperature: property("K", ["t"]).optional().describe("Holds this end."),
  flux: property("W m-2", ["t", "T"]).optional().describe("Enters the slab. T is the temperature of this end."),
});

export const heatWaveSchema = z.strictObject({
  ...commonKeys,
  ...lineKeys,
  law: orWord(["fourier"], law).describe("Of conduction."),
  conductivity: property("W m-1 K-1", ["x", "T"], positive).describe("Thermal conductivity."),
  volumetricHeatCapacity: property("J m-3 K-1", ["x"], positive).optional().describe("Or give the next two."),
  density: property("kg m-3", ["x"], positive).optional().describe("With specificHeat."),
  specificHeat: property("J kg-1 K-1", ["x"], positive).optional().describe("With density."),
  heating: property("W m-3", ["x", "t"]).optional().describe("Within the slab. By default none."),
  initialTemperature: property("K", ["x"]).describe("At time zero."),
  initialFlux: property("W m-2", ["x"]).optional().describe("Towards xMax. By default 0."),
  boundaries: section("An end that is left out is insulated.", {
    xMin: end.optional().describe("The lower end."),
    xMax: end.optional().describe("The upper end."),
  }),
  numerics: section("Overrides what the accuracy would choose.", {
    scheme: z.enum(schemeNames).default("damped-crank-nicolson").describe("Of the steps in time."),
    memory: z.enum(["compressed", "direct"]).default("compressed").describe("How a fractional law sums its past."),
    ...resolutionKeys,
  }),
});

export type HeatWaveConfig = z.output<typeof heatWaveSchema>;

export function expandLaw(data: Data): Data {
  return typeof data.law === "string" ? { ...data, law: { type: data.law } } : data;
}
