/** What the conformance cases of the models that stand on a column share. */
import { vi } from "vitest";
import * as surveys from "../../src/solvers/column/survey.ts";
import { cpu } from "./devices.ts";

/** A year of eight days keeps a spin-up short. */
const body = {
  day: 1e5,
  solarConstant: 1361,
  orbit: { semiMajorAxis: "1.5 AU", eccentricity: 0.1, obliquity: 25, perihelion: 250, period: 8e5 },
};
const site = { latitude: 65, longitude: 20, slope: 10, facing: 100 };
const surface = { albedo: 0.25, emissivity: 0.9, flux: 1 };
export const soil = { conductivity: 0.05, volumetricHeatCapacity: 1e6 };
const ground = { depth: 0.5, radius: 5, heatFlow: 0.02, porosity: 0.4, layers: [soil] };

export const martian = {
  accuracy: "draft",
  body: {
    ...body,
    atmosphere: { pressure: 600, waterFrostPoint: 198 },
    frost: { temperature: 160 },
  },
  site: { ...site, elevation: 100 },
  surface,
  ground,
};
export const airless = {
  accuracy: "draft",
  body: {
    day: 1e5,
    distance: "3 AU",
    declination: 5,
    frost: { temperature: 100 },
    eclipse: 5e3,
    planetshine: { radius: 7e7, distance: 7e8, albedo: 0.3, infrared: 1 },
  },
  site,
  surface,
  ground,
};
export const seasonal = { ...airless, body };
export const held = {
  accuracy: "draft",
  body: { atmosphere: { vapourPressure: 0.16 } },
  surface: { temperature: "190 + 30 * sin(2 * pi * t / 1e6)" },
  ground: { depth: 0.5, bottomTemperature: 190, initialTemperature: 180, layers: [soil] },
  time: { period: 1e6 },
};

/** Between them, these hold every key of a layer. */
export const layered = (place, ...more) => [
  {
    ...place,
    ground: {
      depth: 0.5,
      layers: [
        { thickness: 0.02, thermalInertia: 200, density: 1200, specificHeat: 800, heating: 1 },
        { diffusivity: 1e-7, volumetricHeatCapacity: 1e6 },
      ],
    },
  },
  {
    ...place,
    ground: {
      depth: 0.5,
      layers: [
        { thickness: 0.05, preset: "lunar-regolith", scaleHeight: 0.05 },
        { preset: "porous-ice", grainRadius: 1e-4, porosity: 0.4 },
      ],
    },
  },
  ...more.map((it) => ({ ...place, ground: { depth: 0.5, layers: [{ ...soil, ...it }] } })),
];

export const ofExospheres = Object.fromEntries(
  ["siderealDay", "gravity", "radius"].map((it) => [
    `body.${it}`,
    "It describes the body, and bears only on hops and maps.",
  ]),
);
export const airKeys = [
  "pressure",
  "seasonalPressure",
  "infrared",
  "scattering",
  "waterFrostPoint",
  "vapourPressure",
].map((it) => `body.atmosphere.${it}`);
export const icyKeys = ["porosity", "iceFilling", "iceFraction"].map((it) => `ground.layers.*.${it}`);
export const placeValues = {
  "body.atmosphere.pressure": 700,
  "body.atmosphere.infrared": 0.1,
  "body.atmosphere.scattering": 0.1,
  "body.atmosphere.waterFrostPoint": 150,
  "body.atmosphere.vapourPressure": 0.1,
  "body.siderealDay": 9e4,
  "body.gravity": 2,
  "body.radius": 1e6,
  "body.preset": "mars",
};

/** The updates that the columns of a solve state, and for each dispatch of the model's own kernel what `own` counts. */
export async function placeWork(solve, own = () => 0) {
  const survey = vi.spyOn(surveys, "survey");
  const runs = Object.values(cpu).map((it) => vi.spyOn(it, "run"));
  await solve();
  const dispatches = runs.flatMap((it) => it.mock.calls.flatMap(([list]) => list));
  return [...survey.mock.calls.flatMap(([plans]) => plans.map((it) => it.updates)), ...dispatches.map(own)].reduce(
    (a, b) => a + b,
    0,
  );
}
