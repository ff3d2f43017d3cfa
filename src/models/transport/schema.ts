/** The keys of a transport scene. docs/transport.md explains them. */
import * as z from "zod";
import type { Data } from "../../scene/document.ts";
import { commonKeys, orWord, property, section } from "../../scene/fields.ts";
import { lineKeys, resolutionKeys } from "../../solvers/line/keys.ts";

export const schemeNames = [
  "flux-limited",
  "exponential-compact",
  "nwaigwe",
  "nawaz",
  "ftcs",
  "lax-wendroff",
  "dehghan-2",
  "dehghan-3",
  "dehghan-4",
  "compact-6-heun",
  "compact-6-rk6",
] as const;
export type SchemeName = (typeof schemeNames)[number];

/** The names of the fields in expressions. */
export const unknowns = ["u", "u2"];
const anywhere = ["x", "t", ...unknowns];

const end = z.strictObject({
  value: property(undefined, ["t"]).optional().describe("Holds the field at this end."),
  flux: property(undefined, ["t", ...unknowns])
    .optional()
    .describe("What diffuses in. 0 lets the flow carry u out freely."),
});

const boundaries = z.strictObject({
  xMin: end.optional().describe("The lower end."),
  xMax: end.optional().describe("The upper end."),
  periodic: z.boolean().default(false).describe("Joins the two ends."),
});

const field = z.strictObject({
  velocity: property("m s-1", anywhere).prefault(0).describe("Of the flow, towards xMax."),
  diffusivity: property("m2 s-1", anywhere, { min: 0 }).prefault(0).describe("Of the field."),
  reaction: property(undefined, anywhere).prefault(0).describe("In the unit of u per second."),
  source: property(undefined, anywhere).prefault(0).describe("Added to the reaction."),
  initialValue: property(undefined, ["x"]).prefault(0).describe("At time zero."),
  boundaries: orWord(["periodic"], boundaries).prefault({}).describe("An end that is left out has no diffusive flux."),
});

export const transportSchema = z.strictObject({
  ...commonKeys,
  ...lineKeys,
  ...field.shape,
  second: field.optional().describe("The equation of a second field, u2. Either may depend on the other."),
  numerics: section("Overrides what the accuracy would choose.", {
    scheme: z.enum(schemeNames).optional().describe("By default, one that suits the equation."),
    ...resolutionKeys,
  }),
});

export type TransportConfig = z.output<typeof transportSchema>;
export type FieldConfig = z.output<typeof field>;

export function expandBoundaries(data: Data): Data {
  const second = typeof data.second === "object" &&
    data.second &&
    !Array.isArray(data.second) && { second: expandBoundaries(data.second as Data) };
  return { ...data, ...second, ...(data.boundaries === "periodic" && { boundaries: { periodic: true } }) };
}
