/** The shipped scenes against published programs and measurements, at the numerics that the product chooses. */
import { expect, test } from "vitest";
import { interpolate } from "../../src/numerics/interpolation.ts";
import { onEachDevice } from "../support/devices.ts";
import { expectWithin, largestDifference, range } from "../support/numbers.ts";
import { shipped, solved } from "../support/scenes.ts";
import { airless, bilayers, diviner, regolith } from "./published.ts";

const fromMidnight = (values) => [...values.slice(24), ...values.slice(0, 24)];
const ice = (conductivity, thickness) => ({
  conductivity,
  volumetricHeatCapacity: 769363,
  ...(thickness && { thickness }),
});
const smooth = (top, bottom, depth) =>
  ice(`${(top + bottom) / 2} + ${(bottom - top) / 2} * tanh((z - ${depth}) / 0.001)`);
const grounds = {
  H: [ice(0.05)],
  L: [ice(0.001)],
  LH: [ice(0.001, 0.01), ice(0.05)],
  HL: [ice(0.05, 0.05), ice(0.001)],
  LH_smooth: [smooth(0.001, 0.05, 0.01)],
  HL_smooth: [smooth(0.05, 0.001, 0.05)],
};

onEachDevice((device) => {
  test("R1: level ground and slopes on an airless body", async () => {
    const members = airless.sites.map(({ site }) => ({ site }));
    const result = await solved(
      shipped("moon-slopes", { sweep: {}, members, output: { depths: airless.depths } }),
      device,
    );
    for (const [member, { site, surface, ...statistics }] of airless.sites.entries()) {
      // The east slope's sunlight jumps at 270°, and the reference has taken a step past that.
      const compared = (values) => Array.from(values).filter((_, i) => site.facing !== 90 || i !== 36);
      expectWithin(compared(result.select("surface_temperature", { member }).data), compared(surface), 0.2);
      for (const [name, values] of Object.entries(statistics))
        expectWithin(result.select(`temperature_${name}`, { member }).data, values, 0.2);
    }
    // A10: at the equinox, 25° towards the pole from 45° is level ground at 70°.
    expectWithin(
      result.select("surface_temperature", { member: 5 }).data,
      result.select("surface_temperature", { member: 2 }).data,
      0.002,
    );
  });

  test("R4: europa-bilayer as written", async () => {
    const result = await solved(shipped("europa-bilayer"), device);
    const [eclipsed, clear] = [0, 1].map(
      (site_longitude) => result.select("surface_temperature", { site_longitude }).data,
    );
    expectWithin(fromMidnight(clear), bilayers.LH, 0.1);
    expect(clear[0] - eclipsed[0]).toBeGreaterThan(15);
  });

  test("R4: uniform, sharp and smooth grounds on Europa", async () => {
    const members = Object.values(grounds).map((layers) => ({ "ground.layers": layers }));
    const result = await solved(shipped("europa-bilayer", { sweep: {}, members }), device);
    for (const [member, name] of Object.keys(grounds).entries()) {
      expectWithin(fromMidnight(result.select("surface_temperature", { member }).data), bilayers[name], 0.1);
    }
  });

  test("no uniform ground matches a bilayer at sunrise, noon and midnight", async () => {
    const scene = shipped("europa-bilayer", {
      sweep: { "ground.layers.0.conductivity": { from: 5e-4, to: 0.1, count: 60, spacing: "log" } },
    });
    const result = await solved(
      { ...scene, ground: { ...scene.ground, layers: grounds.H }, numerics: { nodes: 60, stepsPerDay: 192 } },
      device,
    );
    const misfit = (name) => {
      const curves = range(60, (i) =>
        fromMidnight(result.select("surface_temperature", { ground_layers_0_conductivity: i }).data),
      );
      return Math.min(
        ...curves.map((curve) => largestDifference(...[curve, bilayers[name]].map((it) => [it[0], it[12], it[24]]))),
      );
    };
    expect(misfit("H")).toBeLessThan(0.3);
    expect(misfit("LH")).toBeGreaterThan(1);
  });

  test("R5: moon-regolith as written, and Diviner's night temperatures", async () => {
    const result = await solved(shipped("moon-regolith"), device);
    for (const [member, { surface, mean }] of regolith.entries()) {
      const found = result.select("surface_temperature", { member }).data;
      expectWithin(found, surface, 0.3);
      expectWithin(result.select("temperature_mean", { member }).data.slice(1), mean, 0.3);
      const { hours, temperatures } = diviner[member];
      expectWithin(
        hours.map((it) => interpolate(result.dimensions.hour_angle.values, found, 15 * it)),
        temperatures,
        1,
      );
    }
  });
});
