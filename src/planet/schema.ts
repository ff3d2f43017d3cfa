/** The sections that planetary scenes share: the body, the Sun and the site. */
import * as z from "zod";
import { orWord, property, quantity } from "../scene/fields.ts";
import { bodyNames } from "./presets.ts";

const inTime = ["t"];
const angle = { min: -720, max: 720 };

const orbit = z.strictObject({
  semiMajorAxis: property("m", inTime, { above: 0 }).optional(),
  eccentricity: property("1", inTime, { min: 0, max: 0.99 }).prefault(0),
  obliquity: property("degrees", inTime, { min: 0, max: 180 }).prefault(0),
  perihelion: property("degrees", inTime, { circular: true })
    .prefault(0)
    .describe("The solar longitude Ls at perihelion."),
  period: quantity("s", { above: 0 }).optional().describe("By default, from Kepler's third law."),
  equationOfTime: z
    .boolean()
    .default(false)
    .describe("Let the orbit speed the Sun up and slow it down, as on Mercury."),
});

const planetshine = z.strictObject({
  radius: quantity("m", { above: 0 }),
  distance: quantity("m", { above: 0 }),
  albedo: quantity("1", { min: 0, max: 1 }),
  infrared: quantity("W m-2", { min: 0 }).prefault(0).describe("The planet's own heat, where it stands overhead."),
});

export const bodySection = z.strictObject({
  preset: z.enum(bodyNames).optional().describe("Keys beside it override its values."),
  day: quantity("s", { above: 0 }).optional().describe("The solar day."),
  solarConstant: quantity("W m-2", { min: 0, max: 1e7 }).prefault(1361).describe("Sunlight at 1 AU."),
  distance: property("m", inTime, { above: 0 }).optional().describe("From the Sun. By default the orbit's, or 1 AU."),
  declination: property("degrees", inTime, { min: -90, max: 90 }).optional().describe("By default the orbit's, or 0."),
  orbit: orbit.optional(),
  eclipse: quantity("s", { min: 0 }).prefault(0).describe("Length of the daily eclipse, at noon for longitude 0."),
  planetshine: z
    .union([planetshine, z.literal(false)])
    .optional()
    .describe("Light and heat from a planet over longitude 0."),
});

export const bodySchema = orWord(bodyNames, bodySection);

export const sunSchema = z
  .strictObject({
    file: z.string().optional().describe("A table with the columns time, elevation and azimuth."),
    elevation: property("degrees", inTime, { min: -90, max: 90 }).optional(),
    azimuth: property("degrees", inTime, { circular: true }).prefault(180).describe("Clockwise from north."),
  })
  .describe("The Sun's place in the local sky. It replaces the motion that body and site would give.");

export const siteSchema = z.strictObject({
  latitude: quantity("degrees", { min: -90, max: 90 }).prefault(0),
  longitude: quantity("degrees", angle).prefault(0).describe("East of the point that faces the planet."),
  slope: quantity("degrees", { min: 0, max: 90 }).prefault(0),
  facing: quantity("degrees", angle).prefault(180).describe("Downhill, clockwise from north."),
});

export type Body = z.output<typeof bodySchema>;
export type Orbit = z.output<typeof orbit>;
export type Sun = z.output<typeof sunSchema>;
export type Site = z.output<typeof siteSchema>;
