/** The keys of an electrode scene. docs/electrode.md explains them. */
import * as z from "zod";
import { commonKeys, count, positive, property, quantity } from "../../scene/fields.ts";

export const maxSamples = 1e6;
/** Volts either side of zero. */
export const widestPotential = 20;

const volts = () => quantity("V", { min: -widestPotential, max: widestPotential });
const height = () => quantity("V", { above: 0, max: widestPotential });
const seconds = () => quantity("s", positive);
const metres = () => quantity("m", positive);

const electrode = z.strictObject({
  shape: z.enum(["plane", "sphere", "hemisphere", "cylinder", "rotating-disk", "disk", "band", "wall-jet", "channel"]),
  area: quantity("m2", positive).optional(),
  radius: metres().optional(),
  width: metres().optional().describe("A band's full width. In a channel, across the flow."),
  length: metres().optional().describe("Of a cylinder or band. In a channel, along the flow."),
  wall: metres().optional().describe("The distance to an inert wall, which makes a thin layer."),
  diffusionLayer: metres().optional().describe("The distance beyond which the solution is stirred."),
  film: metres().optional().describe("The thickness of a mercury film."),
  rotationRate: quantity("s-1", positive).optional().describe("In rpm or Hz."),
  angularVelocity: quantity("degrees s-1", positive).optional().describe("In rad/s."),
  viscosity: quantity("m2 s-1", positive).optional().describe("Kinematic. By default 1e-6 m^2/s."),
  velocityProfile: z.enum(["levich", "cochran", "parabolic", "linear"]).optional(),
  flowRate: quantity("m3 s-1", positive).optional(),
  jetDiameter: metres().optional(),
  jetConstant: quantity("1", positive).optional().describe("kc, by default 0.9."),
  height: metres().optional().describe("Of a channel."),
  resistance: quantity("ohm", { min: 0 }).prefault(0).describe("Uncompensated."),
  capacitance: quantity("F", { min: 0 }).prefault(0).describe("Of the double layer."),
});

const species = z.strictObject({
  diffusivity: quantity("m2 s-1", positive).optional(),
  concentration: quantity("mol m-3", { min: 0 }).optional(),
  coverage: quantity("mol m-2", { min: 0 }).optional().describe("Makes it a surface species. Free sites are one too."),
  phase: z.enum(["solution", "film"]).default("solution"),
});

const reaction = z.strictObject({
  equation: z.string().describe("Such as O + e = R, or 2 R -> P."),
  potential: volts().optional().describe("The formal potential of an electron transfer."),
  rateConstant: quantity(undefined, positive).optional().describe("k0. Without it a transfer is Nernstian."),
  alpha: quantity("1", { min: 0, max: 1 }).optional().describe("Of the reduction. By default 0.5."),
  reorganisationEnergy: quantity("J", positive).optional().describe("In eV. Gives Marcus-Hush-Chidsey rates."),
  forward: quantity(undefined, { min: 0 }).optional(),
  backward: quantity(undefined, { min: 0 }).optional(),
  equilibrium: quantity(undefined, positive).optional().describe("Forward over backward."),
});

const before = {
  deposition: z.strictObject({ potential: volts(), duration: seconds() }).optional().describe("For stripping."),
  quietTime: quantity("s", { min: 0 }).prefault(0).describe("A wait at the first potential."),
};
const span = { ...before, from: volts(), to: volts() };
const scanRate = () => quantity("V s-1", positive);
const listOf = <T extends z.ZodType>(entry: T, least: number) => z.array(entry).min(least).max(10_000);

const technique = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("cyclic"),
    ...before,
    potentials: listOf(volts(), 2).describe("The start, each vertex and the end."),
    scanRate: scanRate(),
    cycles: count(1, 1000).prefault(1),
    step: height().optional().describe("Runs the sweep as a staircase, as many instruments do."),
  }),
  z.strictObject({ type: z.literal("linear"), ...span, scanRate: scanRate() }),
  z.strictObject({ type: z.literal("staircase"), ...span, step: height(), scanRate: scanRate() }),
  z.strictObject({
    type: z.literal("square-wave"),
    ...span,
    step: height(),
    amplitude: height().describe("Half the distance between the two pulses."),
    frequency: quantity("s-1", positive),
  }),
  z.strictObject({
    type: z.literal("differential-pulse"),
    ...span,
    step: height(),
    amplitude: height(),
    pulseWidth: seconds(),
    period: seconds(),
  }),
  z.strictObject({
    type: z.literal("step"),
    ...before,
    from: volts(),
    steps: listOf(z.strictObject({ potential: volts(), duration: seconds() }), 1),
  }),
  z.strictObject({
    type: z.literal("current"),
    from: volts().optional().describe("The potential that the double layer starts at."),
    steps: listOf(z.strictObject({ current: quantity("A"), duration: seconds() }), 1),
  }),
  z.strictObject({
    type: z.literal("waveform"),
    ...before,
    potential: property("V", ["t"], { min: -widestPotential, max: widestPotential }),
    duration: seconds().optional().describe("By default, to the end of the table."),
  }),
  z.strictObject({ type: z.literal("steady"), from: volts(), to: volts().optional() }),
]);

const numerics = z.strictObject({
  scheme: z.enum(["bdf3", "bdf2", "adi", "backward-euler", "firm"]).optional(),
  steps: count(1, 1e7).optional().describe("Equal steps in each ramp or hold."),
  mesh: z.enum(["map", "expanding"]).optional().describe("Of a disk: the conformal map, or Gavaghan's mesh."),
  rings: count(2, 256).optional().describe("map: cells across the electrode."),
  shells: count(4, 512).optional().describe("map: cells away from the electrode."),
  tridiagonal: z.enum(["thomas", "cyclic-reduction"]).optional(),
  spacing: quantity("1", { min: 1e-7, max: 0.5 }).optional().describe("expanding: at the edge, in radii."),
  expansion: quantity("1", { min: 1, max: 2 }).optional().describe("The ratio of neighbouring spacings."),
});

const output = z.strictObject({
  samplesPerSegment: count(1, maxSamples).optional(),
  times: z.array(seconds()).min(1).max(maxSamples).optional().describe("Sample at these times instead."),
  surface: z.boolean().default(false).describe("Adds surface_concentration(species, sample)."),
  concentrations: z
    .strictObject({
      extent: metres().describe("How far from the electrode, and from a disk's axis."),
      points: count(2, 2001).prefault(101),
      snapshots: count(1, 1000).prefault(1).describe("Spread evenly over the run, the last at its end."),
    })
    .optional()
    .describe("Adds concentration profiles, or maps for a disk or band."),
});

export const electrodeSchema = z.strictObject({
  ...commonKeys,
  temperature: quantity("K", { min: 1, max: 5000 }).prefault(298.15),
  electrode,
  species: z.record(z.string(), species).prefault({}),
  reactions: z.array(reaction).max(200).prefault([]),
  start: z.enum(["as-given", "equilibrated"]).default("as-given"),
  technique,
  numerics: numerics.prefault({}),
  output: output.prefault({}),
});

export type ElectrodeConfig = z.output<typeof electrodeSchema>;
export type ElectrodeKeys = z.output<typeof electrode>;
export type ReactionKeys = z.output<typeof reaction>;
export type Technique = z.output<typeof technique>;
