/** The keys of a heat-wave scene. docs/heat-wave.md explains them. */
import * as z from "zod";
import type { Data } from "../../scene/document.ts";
import { commonKeys, count, orWord, positive, property, quantity } from "../../scene/fields.ts";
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

const term = z.strictObject({
  order: quantity("1", { min: 0, max: 1 }).describe("Of the time derivative of the flux."),
  coefficient: quantity("1", { min: 0 }).describe("In seconds to the power of the order."),
});

const law = z.strictObject({
  type: z.enum(["fourier", "cattaneo", "multi-term", "power-type"]),
  relaxationTime: quantity("s", { min: 0 }).optional().describe("Of cattaneo and power-type."),
  terms: z.array(term).min(1).max(1000).optional().describe("Of multi-term."),
  orders: count(1, 10_000)
    .optional()
    .describe("Of power-type: the terms that stand for its integral over orders. 200 by default."),
});

const end = z.strictObject({
  temperature: property("K", ["t"]).optional(),
  flux: property("W m-2", ["t", "T"]).optional().describe("Enters the slab. T is the temperature of this end."),
});

export const heatWaveSchema = z.strictObject({
  ...commonKeys,
  ...lineKeys,
  law: orWord(["fourier"], law),
  conductivity: property("W m-1 K-1", ["x", "T"], positive),
  volumetricHeatCapacity: property("J m-3 K-1", ["x"], positive).optional(),
  density: property("kg m-3", ["x"], positive).optional(),
  specificHeat: property("J kg-1 K-1", ["x"], positive).optional(),
  heating: property("W m-3", ["x", "t"]).optional(),
  initialTemperature: property("K", ["x"]),
  initialFlux: property("W m-2", ["x"]).optional().describe("Towards xMax. 0 by default."),
  boundaries: z
    .strictObject({ xMin: end.optional(), xMax: end.optional() })
    .prefault({})
    .describe("An end that is left out is insulated."),
  numerics: z
    .strictObject({
      scheme: z.enum(schemeNames).default("damped-crank-nicolson"),
      memory: z.enum(["compressed", "direct"]).default("compressed").describe("How a fractional law sums its past."),
      ...resolutionKeys,
    })
    .prefault({}),
});

export type HeatWaveConfig = z.output<typeof heatWaveSchema>;

export function expandLaw(data: Data): Data {
  return typeof data.law === "string" ? { ...data, law: { type: data.law } } : data;
}
