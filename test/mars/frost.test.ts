import { expect, test } from "vitest";
import { run, sol } from "../ice/support.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { frostReference } from "./frost-reference.ts";

const samplesPerSol = 96;
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

test("ten dated years at 60° S agree with MSIM", async () => {
  const [first, last] = [6017, 6686];
  const { temperature, frost, solar_longitude, ...summary } = await run({
    model: "column",
    body: { preset: "mars", solarConstant: 1365, frost: { temperature: 145, albedo: 0.65 } },
    site: { latitude: -60 },
    surface: { albedo: 0.19, emissivity: 1 },
    ground: {
      depth: 5,
      initialTemperature: ((589 * 0.81 * 0.5) / Math.PI / 5.6704e-8) ** 0.25,
      layers: [{ thermalInertia: 250, volumetricHeatCapacity: 1.07e6 }],
    },
    time: { date: 2452395, duration: last * sol, discard: (last - 668.6) * sol },
    output: { times: range((last - first) * samplesPerSol, (i) => (first + i / samplesPerSol) * sol) },
  });
  for (const [day, season, least, average, most, mass] of frostReference) {
    const start = (day - first) * samplesPerSol;
    const surface = temperature.slice(start + 1, start + samplesPerSol + 1);
    expectWithin([Math.min(...surface), mean(surface), Math.max(...surface)], [least, average, most], 1.2);
    expectWithin(frost[start], mass, 3);
    expectWithin(solar_longitude[start], season, 0.03);
  }
  expectWithin(summary.temperature_mean, [173.16], 0.2);
  expectWithin(summary.temperature_max, [287.2], 1.2);
  expectWithin(summary.frost_max, [601.4], 3);
  const dates = [frost.findIndex((it) => it > 1), frost.findLastIndex((it) => it > 1)];
  expectWithin(
    dates.map((it) => solar_longitude[it]),
    [34.1, 231.2],
    0.5,
  );
});

test("the frost point follows elevation and season", async () => {
  const { temperature, solar_longitude, frost } = await run({
    model: "column",
    body: { preset: "mars", atmosphere: { seasonalPressure: true } },
    site: { latitude: -88, elevation: "3 km" },
    ground: { initialTemperature: 150, layers: [{ thermalInertia: 50 }] },
    time: { duration: 200 * sol, solarLongitude: 40 },
    output: { times: [50 * sol, 120 * sol, 200 * sol] },
  });
  const cosine = (degrees) => Math.cos((degrees * Math.PI) / 180);
  const pressure = (Ls) => 520 * Math.exp(-3 / 10.8) * (1 + 0.091 * cosine(Ls - 309) + 0.07 * cosine(2 * (Ls - 248)));
  expect(frost[0]).toBeGreaterThan(0);
  expectWithin(
    temperature,
    solar_longitude.map((it) => 3182.48 / (23.3494 + Math.log(100 / pressure(it)))),
    1e-3,
  );
});

test.each([
  [{ iceFilling: 0.5 }, 0.05 + 0.2 * 3.2, 1.2e6 + 0.2 * 927 * 1540],
  [{ iceFraction: 0.9, porosity: 0.3 }, 3.2 * 0.9 + 3 * 0.1, (1.2e6 * 0.1) / 0.7 + 0.9 * 927 * 1540],
])("soil with %j acts as its mixture", async (ice, conductivity, volumetricHeatCapacity) => {
  const scene = (layer) => ({ model: "column", body: "mars", ground: { layers: [layer] }, time: { days: 3 } });
  const icy = await run(scene({ conductivity: 0.05, volumetricHeatCapacity: 1.2e6, ...ice }));
  const mixed = await run(scene({ conductivity, volumetricHeatCapacity }));
  expectWithin(icy.surface_temperature, mixed.surface_temperature, 1e-3);
});

test("silicate grains warm by their own heat capacity", async () => {
  const { temperature } = await run({
    model: "column",
    surface: { emissivity: 0, flux: 0 },
    ground: { depth: 1, initialTemperature: 160, layers: [{ preset: "silicate", conductivity: 1, heating: 1000 }] },
    time: { duration: 100 },
    output: { times: [100] },
  });
  const capacity = 1500 * 1000 * (-0.034 * 160 ** 0.5 + 0.008 * 160 - 0.0002 * 160 ** 1.5);
  expectWithin(temperature[0] - 160, 1e5 / capacity, 2e-4);
});
