import { expect, test } from "vitest";
import { parseScene } from "../../src/library.ts";
import { onCpuOnly, onEachDevice } from "../support/devices.ts";
import { expectWithin } from "../support/numbers.ts";
import { expectRelative, expectSameAfterRestore, run, saturatedDensity } from "./support.ts";
import { period, tables, wave } from "./wave.ts";

const even = { cells: 50, growth: 1 };
const at200 = (water, duration, numerics, output = {}) => ({
  model: "vapour",
  ground: { depth: 0.25, porosity: 0.4, temperature: 200 },
  water: { diffusivity: 4e-4, ...water },
  time: { duration },
  numerics,
  output: { intervals: 1, ...output },
});
const cycling = {
  ...at200({ surfacePressure: 0.1, initialPressure: 0.02, adsorption: 0.01 }, 2e5, { cells: 12, step: 2000 }),
  ground: { depth: 0.05, temperature: "190 + 25 * exp(-z / 0.03) * sin(2 * pi * t / 1e5 - z / 0.03)" },
  output: { intervals: 10 },
};

onEachDevice((device) => {
  test("vapour enters dry soil as the error function", async () => {
    const scene = at200({ surfacePressure: 0.1 }, 5, { ...even, step: 0.0125 }, { depths: [0.0225, 0.0725] });
    expectWithin((await run(scene, { device })).vapour_pressure.slice(2), [0.0722, 0.02517], 1e-4);
  });

  test("ice retreats from a vacuum as the square root of time", async () => {
    const { ice_mass } = await run(at200({ initialIce: 1e-3 }, 1e4, { ...even, step: 10 }), { device });
    expectRelative((ice_mass[0] - ice_mass[1]) / 0.4 / 1e-3, 0.119, 0.01);
  });

  test("soil comes to its isotherm, and all that it holds came through the surface", async () => {
    const found = await run(at200({ surfacePressure: 0.1, adsorption: 1 }, 2e9, { cells: 12, step: 2e7 }), { device });
    const affinity = 1.57e-8 * Math.exp(2573.9 / 200) * 0.1;
    expectRelative(found.adsorbate_density.at(-1), 42.6 * (affinity / (1 + affinity)) ** 0.48, 1e-3);
    expectRelative(found.water_gained[1], found.water_mass[1], device.precision === "f64" ? 1e-9 : 1e-2);
  });

  test("water is conserved as it freezes, sublimes and adsorbs", async () => {
    const { water_mass, water_gained, ice_mass, status } = await run(cycling, { device });
    expect(status).toEqual([0]);
    expect(Math.max(...ice_mass)).toBeGreaterThan(0);
    const change = water_mass.map((it) => it - water_mass[0]);
    expectWithin(change, water_gained, (device.precision === "f64" ? 1e-12 : 1e-4) * water_mass[0]);
  });

  test("a run carries on from a checkpoint", () => expectSameAfterRestore(cycling, device, 4));
});

onCpuOnly(() => {
  test.each([0.5, 1])("full pores empty under the stencil %d", async (stencil) => {
    const found = await run(at200({ initialIce: 927 }, 1e10, { cells: 100, growth: 1, step: 1e6, stencil }));
    expectRelative(-found.water_gained[1] / 0.4 / 927, Math.sqrt((8e-4 * saturatedDensity(200) * 1e10) / 927), 0.03);
  });

  test("ice stays or goes on either side of the equilibrium table, under the column model's temperatures", async () => {
    const { ice_mass, water_gained } = await run({
      model: "vapour",
      ...wave,
      parameters: { table: 0 },
      water: { diffusivity: 4e-4, surfacePressure: 0.1, initialIce: "z > table ? 1 : 0" },
      time: { period, duration: 3 * period },
      numerics: { cells: 160, growth: 1.02, step: period / 200 },
      output: { intervals: 3 },
      sweep: { "parameters.table": [0.85 * tables[0], 1.15 * tables[0]] },
    });
    expect(ice_mass[3]).toBeGreaterThan(0);
    expect(water_gained[3] - water_gained[2]).toBeLessThan(0);
    expect(water_gained[7] - water_gained[6]).toBeGreaterThan(0);
  });

  test.each([
    [{ water: {} }, /water.diffusivity is missing/],
    [{ ground: { depth: 1 } }, /ground.layers is missing/],
    [{ ground: { depth: 1, temperature: "200 - 100 * t" } }, /ground.temperature is -.* during the run/],
  ])("refuses %j", async (changes, message) => {
    await expect(parseScene({ ...at200({}, 5, even), ...changes })).rejects.toThrow(message);
  });
});
