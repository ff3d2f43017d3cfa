import { expect, test } from "vitest";
import { sunFromEarth } from "../../src/planet/earth.ts";
import { airMass, maunaKeaSky } from "../../src/planet/mauna-kea.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { matrix, mean, radians, run, sigma } from "./support.ts";

const surface = { albedo: 0.12, emissivity: 0.95 };
const ground = { layers: [{ thermalInertia: 200, volumetricHeatCapacity: 1e6 }] };
const flat = { cells: 3, spacing: 10 };
const few = { azimuths: 8 };

test.each([
  ["2020-06-21T22:00Z", 6.62, 55.83, 1.0163],
  ["2015-12-21T18:30Z", 70.784, 124.98, 0.98376],
])("the Sun from Mauna Kea at %s", (date, zenithAngle, azimuth, distance) => {
  const sun = sunFromEarth(Date.parse(date) / 864e5 - 10957.5, 19.82, -155.47);
  expectWithin(sun.zenithAngle, zenithAngle, 0.02);
  expectWithin(sun.azimuth, azimuth, 0.1);
  expectWithin(sun.distance, distance, 1e-4);
});

test.each([
  [0, 0.99949, 0.87126, 0.02844],
  [60, 1.99276, 0.78633, 0.02396],
  [85, 10.3231, 0.35043, 0.00595],
])("the Mauna Kea sky at %d degrees from the zenith", (zenithAngle, ...expected) => {
  const { direct, diffuse } = maunaKeaSky(zenithAngle);
  expectWithin([airMass(zenithAngle), direct, diffuse], expected, 1e-4);
});

test.each([
  ["regolith that depends on temperature", { body: "moon", site: { latitude: 30 } }],
  [
    "eclipses",
    {
      body: { preset: "europa", planetshine: false, orbit: { eccentricity: 0 } },
      site: { latitude: 0, longitude: 30 },
    },
  ],
  [
    "seasons",
    {
      body: { day: "10 d", orbit: { semiMajorAxis: "1 AU", period: "120 d", obliquity: 25 } },
      site: { latitude: 70 },
      surface,
      ground,
    },
  ],
])("a level map is a column, with %s", async (_, scene) => {
  const output = { depths: [0, 0.05] };
  const maps = await run({ ...scene, terrain: { ...flat, irradiance: "none" }, numerics: few, output });
  const column = await run({ ...scene, model: "column", output });
  for (const name of ["temperature_min", "temperature_mean", "temperature_max"])
    expectWithin([maps[name][4], maps[name][13]], column[name], 0.3);
});

test("with horizons alone, a slope sees level ground as a column's slope does, and its snapshots agree", async () => {
  const time = { days: 2, start: "midnight" };
  const times = [0, 60_000, 140_001, 140_002, 172_800];
  const scene = {
    body: { day: "1 d" },
    surface,
    ground: { ...ground, initialTemperature: 250 },
    time,
    output: { times },
  };
  const terrain = {
    file: matrix(5, 5, (_, row) => 10 * row * Math.tan(radians(30))),
    spacing: 10,
    irradiance: "horizons",
  };
  const maps = await run({ ...scene, terrain, site: { latitude: 40 } });
  const column = await run({ ...scene, model: "column", site: { latitude: 40, slope: 30, facing: 0 } });
  expectWithin(
    range(5, (i) => maps.surface_temperature[25 * i + 12]),
    column.temperature,
    0.3,
  );
  expectWithin(maps.temperature_mean[12], column.temperature_mean[0], 0.3);
});

test("in equilibrium with horizons alone, a slope gets sin²(a/2) of what leaves level ground", async () => {
  const terrain = {
    file: matrix(5, 5, (_, row) => 10 * row * Math.tan(radians(30))),
    spacing: 10,
    irradiance: "horizons",
  };
  const maps = await run({ terrain, sun: { elevation: 20 }, surface, ground: { heatFlow: 2 } });
  const [view, sunlight] = [Math.sin(radians(15)) ** 2, 1361 * Math.sin(radians(20))];
  const absorbed = view * (0.88 * 0.12 * sunlight + 0.95 * (0.88 * sunlight + 2));
  expectWithin(maps.surface_temperature[12], ((absorbed + 2) / 0.95 / sigma) ** 0.25, 0.05);
});

test("at the pole the Sun's disc lights level ground for longer than its centre would", async () => {
  const body = { day: "30 d", orbit: { semiMajorAxis: "1 AU", period: "360 d", obliquity: 1.54 } };
  const scene = { terrain: flat, site: { latitude: 90 }, numerics: few };
  const [point, disc] = [await run({ ...scene, body }), await run({ ...scene, body: { ...body, sunDisc: true } })];
  expectWithin([point.lit_fraction[4], disc.lit_fraction[4]], [0.5, 0.5], 1e-3);
  expectWithin(point.direct_flux_mean[4], (1361 * Math.sin(radians(1.54))) / Math.PI, 0.01);
  // The mean over a uniform disc of radius r exceeds the centre's by (r / tilt)² / 8, to leading order.
  expectWithin(disc.direct_flux_mean[4] / point.direct_flux_mean[4], 1 + (0.2665 / 1.54) ** 2 / 8, 3e-4);
});

test("a Sun given in time sets the step by its own speed", async () => {
  const maps = await run({
    terrain: flat,
    sun: { elevation: "30 * sin(t / 100)", azimuth: "t" },
    time: { duration: 2000 * Math.PI },
    numerics: few,
  });
  const exact = mean(range(1e4, (i) => Math.max(1361 * Math.sin(radians(30) * Math.sin((2 * Math.PI * i) / 1e4)), 0)));
  expectWithin(maps.direct_flux_mean[4], exact, 0.2);
});

test("a far, thin wall is seen, unless it lies beyond the cut-off", async () => {
  const terrain = { file: matrix(400, 3, (column) => (column === 333 ? 333 : 0)), spacing: 10 };
  const eastward = async (more) =>
    (await run({ terrain: { ...terrain, ...more }, numerics: { azimuths: 4 }, output: { horizons: true } })).horizon[
      400 * 4 + 1
    ];
  expectWithin(radians(await eastward({})), Math.atan(0.1), 1e-4);
  expectWithin(radians(await eastward({ cutoff: 3330 })), Math.atan(0.1), 1e-4);
  expect(await eastward({ cutoff: 3320 })).toBe(0);
});

test("a rough surface has the slope asked for, and follows its seed", async () => {
  const rough = (seed) =>
    run({ terrain: { cells: [60, 50], spacing: [2, 3], roughness: { slope: 15, seed } }, numerics: few });
  const [first, again, other] = [await rough(1), await rough(1), await rough(2)];
  expectWithin(Math.sqrt(mean(first.slope.map((it) => Math.tan(radians(it)) ** 2))), Math.tan(radians(15)), 0.02);
  expect(again.height).toEqual(first.height);
  expect(other.height).not.toEqual(first.height);
});

test.each([
  ["a fixed Sun", { sun: { elevation: 10 } }],
  ["a moving Sun", { body: { day: "1 d" }, ground, time: { days: 1 }, accuracy: "draft" }],
])("holes stay holes under %s, and cast no shadow", async (_, scene) => {
  const isHole = (cell) => cell % 8 === 3 && cell > 16 && cell < 40;
  const file = matrix(8, 8, (column, row) => (isHole(8 * row + column) ? "NaN" : 5));
  const { status, ...maps } = await run({
    ...scene,
    terrain: { file, spacing: 10 },
    surface,
    numerics: few,
    output: { horizons: true },
  });
  for (const [name, values] of Object.entries(maps)) {
    const each = values.length / 64;
    expect(Array.from(values), name).toEqual(
      range(values.length, (i) => (isHole(Math.floor(i / each)) ? Number.NaN : values[i % each])),
    );
    expect(values[0], name).not.toBeNaN();
  }
});

test("ground too large for one buffer is stepped in bands, all alike", async () => {
  const terrain = { file: matrix(60, 50, (column) => column), spacing: 10, irradiance: "horizons" };
  const scene = { terrain, body: { day: "1 d" }, surface, ground: { ...ground, initialTemperature: 200 } };
  const maps = await run({ ...scene, time: { duration: "1 h" }, numerics: { ...few, nodes: 2000, step: "20 min" } });
  expect(maps.temperature_max[61]).toBeGreaterThan(250);
  expectWithin(maps.temperature_max[48 * 60 + 30], maps.temperature_max[61], 1e-3);
});

test("a slope of 25 degrees facing north at 45 N has the temperatures of level ground at 70 N", async () => {
  const layers = [{ thermalInertia: 55, volumetricHeatCapacity: 9e5 }];
  const scene = { body: { day: "29.53 d" }, surface, ground: { depth: 0.8, heatFlow: 0.018, layers } };
  const terrain = { file: matrix(4, 4, (_, row) => 10 * row * Math.tan(radians(25))), spacing: 10, irradiance: "none" };
  const maps = await run({ ...scene, terrain, site: { latitude: 45 }, numerics: { azimuths: 72 } });
  const level = await run({ ...scene, model: "column", site: { latitude: 70 } });
  for (const name of ["temperature_min", "temperature_mean", "temperature_max"])
    expectWithin(maps[name][5], level[name][0], 0.3);
});
