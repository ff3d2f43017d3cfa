import { expect, test } from "vitest";
import { expectRelative, run } from "../ice/support.ts";
import { onEachDevice } from "../support/devices.ts";
import { expectWithin } from "../support/numbers.ts";
import { matrix } from "../terrain/support.ts";

/** Mid-winter at 40° S, where frost comes at night on level ground and stays on slopes that face the pole. */
const place = {
  body: { preset: "mars", atmosphere: { seasonalPressure: true } },
  surface: { albedo: 0.25, emissivity: 1 },
  ground: { depth: 0.2, initialTemperature: 160, layers: [{ thermalInertia: 100 }] },
  time: { date: "2004-09-20", days: 3 },
  numerics: { nodes: 24, stepsPerDay: 480 },
};
const site = { latitude: -40, elevation: "-2 km" };
const centre = 12;

onEachDevice((device) => {
  test.each([
    [0, "view-factors"],
    [20, "horizons"],
  ])("a plane that falls %i° to the south, under %s, is the column model's slope", async (slope, irradiance) => {
    const file = matrix(5, 5, (_, row) => -10 * row * Math.tan((slope * Math.PI) / 180));
    const terrain = { file, spacing: 10, irradiance, cache: false };
    const map = await run({ model: "terrain", ...place, site, terrain }, { device });
    const column = await run({ model: "column", ...place, site: { ...site, slope, facing: 180 } }, { device: "cpu" });
    expect(column.frost_max[0]).toBeGreaterThan(0.1);
    expectRelative(map.frost_max[centre], column.frost_max[0], 0.02);
    for (const name of ["temperature_min", "temperature_mean", "temperature_max"])
      expectWithin(map[name][centre], column[name][0], 0.3);
  });
});
