/** Sunlight, checked through a ground with no inertia, whose temperature shows the flux that it absorbs. */
import { expect, test } from "vitest";
import { histogramDistance, thermalParameter } from "../../src/index.ts";
import { cpu } from "../support/devices.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { scratchFolder, shipped, solved } from "../support/scenes.ts";
import { cosines, sigma } from "./oracle.ts";

const file = scratchFolder();
const { PI, sin, cos } = Math;
const degree = PI / 180;
/** Keeps the night warm, so that the surface always follows its flux at once. */
const glow = 50;

async function absorbed(changes, times) {
  const scene = {
    model: "column",
    surface: { albedo: 0, terrainIrradiance: false },
    ground: { depth: 1e-6, heatFlow: glow, layers: [{ conductivity: 1, volumetricHeatCapacity: 1 }] },
    time: { duration: times.at(-1) },
    numerics: { nodes: 3, step: times.at(-1) / 20_000 },
    output: { times },
    ...changes,
  };
  const result = await solved(scene, cpu.f64, file("scene.yaml"));
  return Array.from(result.variable("temperature").data, (T) => sigma * T ** 4 - glow);
}

test("a Kepler orbit with obliquity gives the distance and declination of its closed form", async () => {
  const [day, year, e, obliquity, perihelion] = [1e5, 5e7, 0.3, 40, 250];
  const site = { latitude: 35, slope: 20, facing: 130 };
  // Going from the eccentric anomaly to the time needs no root.
  const anomalies = range(40, (i) => 0.1 + 0.17 * i);
  const times = anomalies.map((E) => ((E - e * sin(E)) / (2 * PI)) * year);
  const expected = anomalies.map((E, i) => {
    const longitude = 2 * Math.atan(Math.sqrt((1 + e) / (1 - e)) * Math.tan(E / 2)) + perihelion * degree;
    const declination = Math.asin(sin(obliquity * degree) * sin(longitude)) / degree;
    return (1361 / (2 * (1 - e * cos(E))) ** 2) * cosines(site, declination, (360 * times[i]) / day).slope;
  });
  const body = { day, orbit: { semiMajorAxis: "2 AU", eccentricity: e, obliquity, perihelion, period: year } };
  expectWithin(await absorbed({ body, site }, times), expected, 1e-3);
  expect(expected.filter((it) => it > 0).length).toBeGreaterThan(10);
});

test("time.solarLongitude starts a run in that season", async () => {
  const body = { day: 1e5, orbit: { semiMajorAxis: "1 AU", eccentricity: 0.2, obliquity: 30, perihelion: 30 } };
  const [flux] = await absorbed({ body, site: { latitude: 90 }, time: { duration: 1, solarLongitude: 90 } }, [1]);
  expectWithin(flux, (1361 * 0.5) / (0.96 / (1 + 0.2 * cos(60 * degree))) ** 2, 1e-3);
});

test("Mercury has noon at perihelion on longitude 0, and at aphelion on longitude 90", async () => {
  const noon = (longitude) =>
    absorbed({ body: "mercury", surface: { albedo: 0, emissivity: 1 }, site: { longitude } }, [4222.6 * 3600]);
  expectWithin(
    [...(await noon(0)), ...(await noon(90))],
    [-1, 1].map((side) => 1361 / (0.3871 * (1 + side * 0.2056)) ** 2),
    0.01,
  );
});

test("an eclipse is centred on the hour angle of the site's longitude", async () => {
  const body = { day: 36_000, eclipse: 1200 };
  const flux = await absorbed({ body, site: { longitude: 30 } }, [2350, 2450, 3550, 3650]);
  expectWithin(flux, [1361 * cos(23.5 * degree), 0, 0, 1361 * cos(36.5 * degree)], 0.01);
});

test("Jupiter gives Europa 0.18 W/m² of light at midnight, and 0.056 W/m² of heat", async () => {
  const midnight = async (longitude) =>
    (
      await absorbed(
        {
          body: { preset: "europa", distance: "5.204 AU" },
          surface: { albedo: 0, emissivity: 1 },
          site: { longitude },
        },
        [1.775 * 86400],
      )
    )[0];
  expectWithin(
    [await midnight(0), await midnight(180)],
    [0.34 * (70 / 671) ** 2 * (1361 / 5.204 ** 2) + 0.056, 0],
    1e-4,
  );
});

test("a table of the Sun's place is followed the short way through north", async () => {
  file("sun.csv", "time (h),Elevation (deg),Azimuth (deg)\n0,10,340\n1,30,20\n2,-10,60\n");
  const flux = await absorbed(
    { sun: { file: "sun.csv" }, site: { latitude: -50, slope: 30, facing: 0 } },
    [1800, 7100],
  );
  expectWithin(flux, [1361 * sin(50 * degree), 0], 1e-3);
});

test("a table of flux is interpolated, jumps where a time repeats, and may have a period", async () => {
  file("flux.txt", "# time/s flux\n0 100\n10 300\n10 0\n30 40\n");
  const surface = { emissivity: 1, flux: { file: "flux.txt", period: "40 s" } };
  expectWithin(await absorbed({ surface }, [5, 9.9, 10.1, 35, 45]), [200, 298, 0.2, 70, 200], 1e-3);
  await expect(absorbed({ surface: { emissivity: 1, flux: { file: "flux.txt" } } }, [45])).rejects.toThrow(
    /surface.flux is known from 0 to 30 s/,
  );
});

test("the moon preset is the standard regolith", async () => {
  const { ground, output } = shipped("moon-regolith");
  const preset = await solved({ model: "column", body: "moon", ground: { depth: ground.depth }, output }, cpu.f32);
  const written = await solved(shipped("moon-regolith", { members: [{}] }), cpu.f32);
  expectWithin(preset.variable("temperature_mean").data, written.variable("temperature_mean").data, 0.005);
});

test("porous ice conducts 0.01327 W/(m K) at 100 K", async () => {
  const ground = { depth: 0.1, heatFlow: 0.001, layers: [{ preset: "porous-ice" }] };
  const scene = { model: "column", surface: { temperature: 100 }, ground, time: { until: "periodic", period: "1 yr" } };
  const result = await solved({ ...scene, numerics: { tolerance: 1e-7 }, output: { depths: [0.1] } }, cpu.f64);
  expectWithin((0.001 * 0.1) / (result.variable("temperature_mean").data[0] - 100), 0.01327, 2e-5);
});

test.each([
  ["ceres", 2.7675, 0.0758, 0.034, 0.95],
  ["europa", 5.204, 0.0481, 0.6, 0.94],
])("over its periodic year, %s radiates what it absorbs", async (preset, distance, e, albedo, emissivity) => {
  // A ground so conductive that it keeps one temperature shows the year's mean flux, which goes as 1 / √(1 - e²).
  const ground = { depth: 200, layers: [{ conductivity: 1e4, volumetricHeatCapacity: 1e7 }] };
  const body = { preset, eclipse: 0, planetshine: false, orbit: { obliquity: 0 } };
  const result = await solved({ model: "column", body, ground, numerics: { nodes: 4, stepsPerDay: 96 } }, cpu.f32);
  const flux = (1361 * (1 - albedo)) / distance ** 2 / PI / Math.sqrt(1 - e * e);
  expectWithin(result.variable("temperature_mean").data[0], (flux / emissivity / sigma) ** 0.25, 0.05);
});

test("the thermal parameter and the histogram distance follow their definitions", () => {
  const [thermalInertia, day, emissivity, noon] = [83, 306_720, 0.9, 150];
  const theta = thermalParameter({ thermalInertia, day, emissivity, absorbedFlux: emissivity * sigma * noon ** 4 });
  expectWithin(theta, (thermalInertia * Math.sqrt((2 * PI) / day)) / (emissivity * sigma * noon ** 3), 1e-12);
  expectWithin(histogramDistance([1, 0, 0, 0], [0, 1, 0, 0]), Math.SQRT1_2, 1e-15);
});
