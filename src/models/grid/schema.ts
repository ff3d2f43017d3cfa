/** The keys of a grid scene. docs/grid.md explains them. */
import * as z from "zod";
import { commonKeys, count, file, positive, property, quantity } from "../../scene/fields.ts";
import { tableKeys } from "../../scene/table-keys.ts";
import { estimates, schemeNames } from "./schemes/names.ts";
import { doublings } from "./schemes/tableaux.ts";
import { convections, radiations, splits } from "./schemes/treatments.ts";

export const axisNames = ["x", "y", "z", "r"] as const;
export type AxisName = (typeof axisNames)[number];
const maxCellsAlong = 1e7;
export const maxTimes = 1e6;
export const maxSteps = 1e9;
export const defaultScheme = "leapfrog-hopscotch";

const share = { min: 0, max: 1 };
const inTime = [...axisNames, "t"];
const anywhere = [...inTime, "T"];

const keysOf = <Key extends string>(table: Record<Key, unknown>) => z.enum(Object.keys(table) as Key[]);
const alongAxes = <T extends z.ZodType>(item: T) => z.array(item).min(1).max(3);
const range = z.array(quantity("m")).min(2).max(2).optional();
const ranges = { x: range, y: range, z: range, r: range };

const material = z.strictObject({
  conductivity: property("W m-1 K-1", anywhere, positive).optional(),
  density: property("kg m-3", axisNames, positive).optional(),
  specificHeat: property("J kg-1 K-1", axisNames, positive).optional(),
  volumetricHeatCapacity: property("J m-3 K-1", axisNames, positive).optional(),
  diffusivity: property("m2 s-1", anywhere, positive).optional().describe("In place of the four keys above."),
  heating: property("W m-3", anywhere).optional(),
  reaction: property("K s-1", anywhere).optional().describe("Added to dT/dt."),
  lossRate: property("s-1", axisNames, { min: 0 }).optional().describe("K in dT/dt += -K T."),
  radiationRate: property("K-3 s-1", axisNames, { min: 0 }).optional().describe("σ in dT/dt += -σ T⁴."),
  fisher: property("s-1", axisNames).optional().describe("β in dT/dt += β T (1 - T)."),
  huxley: z
    .strictObject({ rate: property("s-1", axisNames), threshold: property("1", axisNames) })
    .optional()
    .describe("dT/dt += rate T (1 - T) (T - threshold)."),
});

const condition = {
  temperature: property("K", inTime).optional().describe("Holds the surface."),
  air: property("K", inTime).optional(),
  resistance: property("m2 K W-1", inTime, { min: 0 }).optional().describe("Between the air and the surface."),
  transferCoefficient: property("W m-2 K-1", inTime, positive).optional().describe("The inverse of resistance."),
  flux: property("W m-2", inTime).optional().describe("Into the solid."),
  emissivity: property("1", inTime, share).optional(),
  surroundings: property("K", inTime, { min: 0 }).optional().describe("What it radiates to. By default, the air."),
};

const region = z.strictObject({
  ...ranges,
  material: z.string().optional().describe("A material, a boundary that is no side, or none."),
  name: z.string().optional().describe("Makes the box a boundary of this name."),
  ...condition,
  file: file().optional().describe("A PNG picture, or voxels in a .npy file, stretched over the box."),
  legend: z.record(z.string(), z.string()).optional().describe("What each colour (#rrggbb) or voxel value stands for."),
});

/** An array in a file, one value for each cell, or else one value for all. */
function perCell<Leaf extends z.ZodType>(each: z.ZodType<number, unknown>, all: Leaf) {
  return z.union([z.strictObject({ file: file(), variable: z.string().optional(), ...tableKeys }), z.array(each), all]);
}
const cellwise = (...rule: Parameters<typeof quantity>) => perCell(quantity(...rule), quantity(...rule));

const network = z.strictObject({
  shape: alongAxes(count(1, maxCellsAlong)),
  capacity: cellwise("J K-1", positive),
  resistanceX: cellwise("K W-1").optional().describe("To the next cell along x."),
  resistanceY: cellwise("K W-1").optional(),
  resistanceZ: cellwise("K W-1").optional(),
  source: cellwise("K s-1").optional(),
  lossRate: cellwise("s-1", { min: 0 }).optional(),
  radiationRate: cellwise("K-3 s-1", { min: 0 }).optional(),
});

const time = z.strictObject({
  until: z.enum(["steady"]).optional(),
  duration: quantity("s", positive).optional(),
  start: quantity("s").prefault(0).describe("The value of t at the beginning."),
});

const numerics = z.strictObject({
  cells: alongAxes(count(1, maxCellsAlong)).optional(),
  mesh: z.enum(["even", "graded"]).optional().describe("By default even if cells is given, and graded if not."),
  scheme: z.enum(schemeNames).default(defaultScheme),
  steps: count(1, maxSteps).optional(),
  step: quantity("s", positive).optional(),
  check: z.boolean().default(true).describe("Whether a given step is checked by a second run."),
  controller: z.enum(["i", "pi"]).optional().describe("Adapts the step as the run goes."),
  tolerance: quantity("K", positive).optional().describe("Of the controller, for each step."),
  relativeTolerance: quantity("1", share).prefault(0),
  stages: z
    .array(z.union([z.number().min(0).max(1), z.enum(["C"])]))
    .optional()
    .describe("shifted: θ or C for each of three or five stages."),
  theta: quantity("1", share).optional(),
  iterations: count(2, 100).optional(),
  firstStage: quantity("1", { above: 0, max: 1 }).optional(),
  estimate: z.enum(estimates).optional(),
  starterSteps: count(1, 16).optional(),
  doubling: z.enum(doublings).optional(),
  convection: keysOf(convections).optional(),
  implicitShare: quantity("1", share).optional().describe("Of mixed convection."),
  radiation: keysOf(radiations).optional(),
  nonNegative: z.boolean().default(false),
  reaction: z.enum(["linearised", "explicit", ...Object.keys(splits)]).default("linearised"),
});

const output = z.strictObject({
  probes: z.record(z.string(), alongAxes(quantity("m"))).prefault({}),
  times: z.array(quantity("s")).min(1).max(maxTimes).optional().describe("By default, the end."),
  interval: quantity("s", positive).optional().describe("Gives times this far apart."),
  field: z.boolean().default(true).describe("Whether to keep the temperature of every cell."),
  cells: alongAxes(count(1, maxCellsAlong)).optional().describe("Samples the field on an even raster."),
  coupling: z.boolean().optional().describe("Whether to find the coupling coefficients between airs."),
});

export const gridSchema = z.strictObject({
  ...commonKeys,
  domain: z.strictObject(ranges).optional().describe("x, y and z, or r and z round an axis."),
  materials: z.record(z.string(), material).optional(),
  regions: z.array(region).min(1).max(10_000).optional().describe("Later boxes overwrite earlier ones."),
  boundaries: z.record(z.string(), z.strictObject(condition)).optional().describe("A side not named is insulated."),
  periodic: z.array(z.enum(axisNames)).default([]),
  velocity: alongAxes(quantity("m s-1")).optional().describe("Carries heat along, by upwind differences."),
  network: network.optional().describe("Gives the grid cell by cell, in place of domain, materials and regions."),
  initialTemperature: perCell(quantity("K"), property("K", axisNames)).optional(),
  time,
  numerics: numerics.prefault({}),
  output: output.prefault({}),
});

export type GridConfig = z.output<typeof gridSchema>;
export type Region = z.output<typeof region>;
export type MaterialKeys = z.output<typeof material>;
export type ConditionKeys = Pick<Region, keyof typeof condition>;
export type NetworkKeys = z.output<typeof network>;
export const conditionKeys = Object.keys(condition) as (keyof ConditionKeys)[];
