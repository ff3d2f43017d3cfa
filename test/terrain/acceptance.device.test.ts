/** Closed forms and published results, on every device. */
import { beforeAll, describe, expect, test } from "vitest";
import { loadScene, solve } from "../../src/library.ts";
import { onEachDevice } from "../support/devices.ts";
import { expectWithin } from "../support/numbers.ts";
import { horizonErrors, rootMeanSquare } from "./oracle.ts";
import { mapsOf, matrix, mean, published, radians, run, shareWithin, sigma, terrainScene } from "./support.ts";

const surface = { albedo: 0.12, emissivity: 0.95 };
/** ms. A software adapter on a busy machine is slow. */
const patience = 300_000;
const [columns, azimuths] = [41, 180];

onEachDevice((device) => {
  describe("the shipped crater against Planetary-Code-Collection", () => {
    const cells = published("cells").map(([column, row, ...values]) => [row * columns + column, ...values]);
    let maps = {};
    beforeAll(async () => {
      maps = mapsOf(await solve(await loadScene("scenes/crater-shadows.yaml"), { device }));
    }, patience);

    test("horizons", () => {
      const errors = published("horizons").flatMap(([column, row, ...angles]) =>
        angles.map((it, i) => maps.horizon[(row * columns + column) * azimuths + 5 * i] - it),
      );
      expect(rootMeanSquare(errors)).toBeLessThan(0.5);
      expect(shareWithin(errors, 1)).toBeGreaterThan(0.95);
      expect(maps.horizon.every((it) => it >= 0)).toBe(true);
    });

    test("equilibrium", () => {
      const agreed = cells.filter(([cell, lit]) => maps.direct_flux[cell] > 0 === lit > 0);
      expect(agreed.length / cells.length).toBeGreaterThan(0.99);
      expect(
        shareWithin(
          agreed.map(([cell, , T]) => maps.surface_temperature[cell] - T),
          1,
        ),
      ).toBeGreaterThan(0.95);
    });

    test("a day at 78 N", async () => {
      const ground = { depth: 0.5, heatFlow: 0.029, layers: [{ thermalInertia: 100, volumetricHeatCapacity: 9.6e5 }] };
      const scene = {
        terrain: { file: "scenes/crater-heights.txt", spacing: 10 },
        body: { solarConstant: 1365, day: "29.53 d" },
      };
      // The defaults once; elsewhere a coarser run, held to the same tolerance.
      const isQuick = device.kind === "cpu" && device.precision === "f32";
      const numerics = isQuick ? {} : { nodes: 20, stepsPerDay: 120, rays: 64, tolerance: 0.5 };
      const day = await run({ ...scene, site: { latitude: 78 }, surface, ground, numerics }, device);
      expect(
        shareWithin(
          cells.map(([cell, , , T]) => day.temperature_mean[cell] - T),
          1.5,
        ),
      ).toBeGreaterThan(0.95);
      expect(
        shareWithin(
          cells.map(([cell, , , , T]) => day.temperature_max[cell] - T),
          3,
        ),
      ).toBeGreaterThan(0.95);
      expectWithin(cells.filter(([cell]) => day.permanent_shadow[cell]).length, 124, 0.01 * cells.length);
    });
  });

  describe("a bowl crater (Ingersoll et al. 1992)", () => {
    const diameter = (2 * 250 * 20) / 29;
    const terrain = { cells: 81, spacing: 5, crater: { diameter, depth: 0.2 * diameter } };
    let maps = {};
    beforeAll(async () => {
      maps = await run(
        { terrain, body: { solarConstant: 1365 }, sun: { elevation: 10 }, surface, numerics: { rays: 256 } },
        device,
      );
    }, patience);

    test("has one temperature throughout its shadow", () => {
      const shadowed = [...maps.height.keys()].filter((it) => maps.height[it] < -1 && maps.direct_flux[it] === 0);
      expectWithin(mean(shadowed.map((it) => maps.surface_temperature[it])), 154.66, 0.5);
      expectWithin(mean(shadowed.map((it) => maps.reflected_flux[it])) / 3.439, 1, 0.013);
      expectWithin(maps.surface_temperature[0], 249.45, 0.01);
      expectWithin(maps.terrain_view_factor[40 * 81 + 40] / 0.137931, 1, 0.04);
    });

    test("sends to the sky all the sunlight that enters it", () => {
      const total = (flux) => mean(Array.from(maps.slope, (it, cell) => flux(cell) / Math.cos(radians(it))));
      const level = maps.direct_flux[0];
      const escaping = total((cell) => {
        const reflected = 0.12 * (maps.direct_flux[cell] + maps.reflected_flux[cell]) + 0.05 * maps.infrared_flux[cell];
        return maps.sky_view_factor[cell] * (reflected + 0.95 * sigma * maps.surface_temperature[cell] ** 4);
      });
      expectWithin(total((cell) => maps.direct_flux[cell]) / level, 1, 0.01);
      expectWithin(escaping / total((cell) => maps.direct_flux[cell]), 1, 0.001);
    });
  });

  describe("an endless slope", () => {
    const facingNorth = (slope) => ({
      file: matrix(9, 9, (_, row) => 10 * row * Math.tan(radians(slope))),
      spacing: 10,
    });
    const centre = 40;

    test("sees land and sky as the closed forms say", async () => {
      const maps = await run({ terrain: facingNorth(30) }, device);
      expectWithin([maps.terrain_view_factor[centre], maps.sky_view_factor[centre]], [0.066987, 0.933013], 1e-4);
      expectWithin(maps.sky_solid_angle[centre], 1 - 30 / 180, 1e-4);
      expectWithin([maps.slope[centre], Math.cos(radians(maps.facing[centre]))], [30, 1], 1e-4);
    });

    test("of 25 degrees facing north at 45 N has the sunlight of level ground at 70 N", async () => {
      const scene = { body: { day: "29.53 d", solarConstant: 1365 }, site: { latitude: 45 } };
      const maps = await run({ ...scene, terrain: facingNorth(25), numerics: { azimuths: 72 } }, device);
      expectWithin(maps.direct_flux_mean[centre], (1365 * Math.cos(radians(70))) / Math.PI, 0.05);
      expectWithin(maps.lit_fraction[centre], 0.5, 0.002);
    });

    test("and its temperatures", async () => {
      const ground = { depth: 0.8, heatFlow: 0.018, layers: [{ thermalInertia: 55, volumetricHeatCapacity: 9e5 }] };
      const scene = { body: { day: "29.53 d", solarConstant: 1365 }, surface, ground, output: { depths: [0] } };
      const terrain = { ...facingNorth(25), irradiance: "none" };
      const maps = await run({ ...scene, site: { latitude: 45 }, terrain, numerics: { azimuths: 72 } }, device);
      const level = await run({ ...scene, model: "column", site: { latitude: 70 }, accuracy: "fine" });
      for (const name of ["temperature_min", "temperature_mean", "temperature_max"])
        expectWithin(maps[name][centre], level[name][0], 0.3);
    });
  });

  test("the pyramid finds the horizons of exact ray marching on a rough map", async () => {
    const terrain = { cells: [150, 70], spacing: 10, roughness: { slope: 20, hurst: 0.7 } };
    const scene = await terrainScene({ terrain, numerics: { azimuths: 20 }, output: { horizons: true } });
    expect(rootMeanSquare(horizonErrors(await solve(scene, { device }), 10, 100))).toBeLessThan(0.5);
  });

  test("the Sun over Mauna Kea stands and shines as published", async () => {
    const scene = {
      terrain: { cells: 4, spacing: 10 },
      body: "earth",
      site: { latitude: 19.82, longitude: -155.47 },
      numerics: { azimuths: 4 },
    };
    const maps = await run({ ...scene, time: { date: "2015-12-21T08:30-10:00", until: "steady" } }, device);
    expectWithin(maps.direct_flux[5], (1361 / 0.98376 ** 2) * Math.cos(radians(70.784)), 0.5);
    const low = await run({ ...scene, sun: { elevation: 30 }, atmosphere: "mauna-kea" }, device);
    expectWithin([low.direct_flux[5] / 1361 / 0.5, low.diffuse_flux[5] / 1361], [0.78633, 0.02396], 1e-4);
  });

  test("a curved body hides a far wall, and tilts each cell's vertical", async () => {
    const [radius, spacing, wall] = [1e6, 500, 3000];
    const terrain = {
      file: matrix(101, 3, (column) => (column === 100 ? wall : 0)),
      spacing,
      curvature: true,
    };
    const maps = await run(
      {
        terrain,
        body: { radius },
        sun: { elevation: 1, azimuth: 270 },
        numerics: { azimuths: 4 },
        output: { horizons: true },
      },
      device,
    );
    const arc = (100 * spacing) / radius;
    const exact = Math.atan2((radius + wall) * Math.cos(arc) - radius, (radius + wall) * Math.sin(arc));
    expectWithin(radians(maps.horizon[101 * 4 + 1]), exact, 3e-4);
    expectWithin(maps.direct_flux[101], 1361 * Math.sin(radians(1) + arc / 2), 0.01);
    expect(maps.direct_flux[101 + 90]).toBe(0);
  });

  test("the Sun's disc sets gradually behind a wall", async () => {
    const terrain = { file: matrix(12, 3, (column) => (column === 10 ? 100 * Math.tan(radians(20)) : 0)), spacing: 10 };
    const radius = (180 / Math.PI) * (6.957e8 / 1.495978707e11);
    const sweep = { "sun.elevation": [-1.1, -0.5, 0, 0.5, 1.1].map((it) => 20 + it * radius) };
    const maps = await run(
      { terrain, body: { sunDisc: true }, sun: { azimuth: 90 }, sweep, numerics: { azimuths: 4 } },
      device,
    );
    const segment = 1 / 3 - Math.sqrt(3) / 4 / Math.PI;
    expectWithin(
      [0, 1, 2, 3, 4].map((it) => maps.lit_fraction[36 * it + 12]),
      [0, segment, 0.5, 1 - segment, 1],
      0.004,
    );
  });
});
