import { airKeys, layered, placeValues, placeWork, soil } from "../../support/places.ts";

const moon = {
  model: "exosphere",
  accuracy: "draft",
  body: { day: 2.5e6, siderealDay: 2.3e6, radius: 1.7e6, gravity: 1.6, distance: "1 AU", declination: 1 },
  surface: { temperature: "100 + 280 * max(0, cosd(latitude) * cosd(hourAngle))" },
  species: { molarMass: 0.018, lifetime: 8e4, residence: 1 },
  coldTraps: { north: 10, south: 10 },
  source: { molecules: 2000 },
  time: { duration: "5 d" },
  output: { intervals: 5 },
};
const few = { ...moon, source: { molecules: 200, latitude: 10, hourAngle: 20 }, output: { interval: "1 d" } };
const sunlit = {
  ...few,
  body: { ...moon.body, frost: { temperature: 100 } },
  surface: { albedo: 0.1, emissivity: 0.9, flux: 1 },
  ground: { depth: 0.5, radius: 5, heatFlow: 0.02, layers: [soil] },
};

const planetshine = ["radius", "distance", "albedo", "infrared"].map((it) => `body.planetshine.${it}`);

export default {
  scenes: [
    { ...few, numerics: { thermalStep: 1e4 } },
    { ...few, species: { preset: "water" }, body: { preset: "moon", orbit: { semiMajorAxis: "1 AU" } } },
    sunlit,
    moon,
    {
      ...sunlit,
      ground: {
        depth: 0.5,
        bottomTemperature: 200,
        initialTemperature: 250,
        porosity: 0.4,
        layers: [{ ...soil, iceFilling: 0.5 }],
      },
    },
    ...layered(sunlit, { iceFraction: 0.2 }),
  ],
  values: {
    ...placeValues,
    "output.interval": "2.5 d",
    "body.preset": "ceres",
    "body.siderealDay": 2e6,
    "body.orbit.period": 1e7,
    ...Object.fromEntries(planetshine.map((it) => [it, 0.5])),
  },
  refused: [...airKeys, "body.eclipse", ...planetshine],
  idle: {
    "surface.terrainIrradiance": "The globe is level.",
    ...Object.fromEntries(
      ["eccentricity", "obliquity", "perihelion", "period", "equationOfTime"].map((it) => [
        `body.orbit.${it}`,
        "There are no seasons, and the presets have orbits.",
      ]),
    ),
  },
  sound: [moon, { ...moon, source: { molecules: 10_000, hourAngle: 250 } }, { ...moon, species: "argon" }],
  coarse: [{ ...moon, source: {}, numerics: { thermalStep: "5 d" } }],
  sized: [{ ...moon, output: { intervals: 100_000 }, sweep: { seed: [1, 2] } }],
  work: (solve) => placeWork(solve, ({ uniforms }) => uniforms.lanes * uniforms.events),
  oversized: [{ ...moon, numerics: { thermalStep: 1e-6 } }],
};
