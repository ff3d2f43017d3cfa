/** ISO 10211 and NAFEMS cases, and closed forms for each kind of boundary and domain. */
import { expect, test } from "vitest";
import { onEachDevice } from "../support/devices.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { shipped, solved } from "../support/scenes.ts";
import { brick } from "./cases.ts";

const celsius = (values) => Array.from(values, (it) => it - 273.15);
const sigma = 5.670374419e-8;
const steady = { until: "steady" };

function block(domain, material, rest) {
  return { model: "grid", domain, materials: { solid: material }, regions: [{ material: "solid" }], ...rest };
}

function rootOf(falling, low, high) {
  const middle = (low + high) / 2;
  if (high - low < 1e-9) return middle;
  return falling(middle) > 0 ? rootOf(falling, middle, high) : rootOf(falling, low, middle);
}

onEachDevice((device) => {
  async function run(scene, warnings = []) {
    const result = await solved(scene, device);
    expect(result.warnings).toEqual(warnings);
    return Object.fromEntries(Object.entries(result.variables).map(([name, it]) => [name, it.data]));
  }

  test("ISO 10211, case 1", async () => {
    const table = [
      [9.7, 13.4, 14.7, 15.1],
      [5.3, 8.6, 10.3, 10.8],
      [3.2, 5.6, 7.0, 7.5],
      [2.0, 3.6, 4.7, 5.0],
      [1.3, 2.3, 3.0, 3.2],
      [0.7, 1.4, 1.8, 1.9],
      [0.3, 0.6, 0.8, 0.9],
    ];
    const probes = Object.fromEntries(
      range(28, (i) => [`p${i}`, [0.25 * (1 + (i % 4)), 1.75 - 0.25 * Math.floor(i / 4)]]),
    );
    const cold = { temperature: "0 degC" };
    const boundaries = { yMax: { temperature: "20 degC" }, xMin: cold, yMin: cold };
    const found = await run(
      block({ x: [0, 1], y: [0, 2] }, { conductivity: 1 }, { boundaries, time: steady, output: { probes } }),
      [expect.stringContaining("xMin, yMax meet at different fixed temperatures")],
    );
    expectWithin(celsius(found.probe_temperature), table.flat(), 0.1);
  });

  test("ISO 10211, case 2", async () => {
    const points = [
      [0, 47.5],
      [500, 47.5],
      [0, 41.5],
      [15, 41.5],
      [500, 41.5],
      [0, 36.5],
      [15, 36.5],
      [0, 0],
      [500, 0],
    ];
    const probes = Object.fromEntries(points.map((point, i) => ["ABCDEFGHI"[i], point.map((it) => `${it} mm`)]));
    const found = await run(shipped("roof-thermal-bridge", { output: { probes } }));
    expectWithin(celsius(found.probe_temperature), [7.1, 0.8, 7.9, 6.3, 0.8, 16.4, 16.3, 16.8, 18.3], 0.1);
    // An independent sparse solve, to two decimals, and the 0.02 K that the accuracy allows.
    expectWithin(celsius(found.probe_temperature), [7.06, 0.76, 7.9, 6.27, 0.83, 16.41, 16.33, 16.77, 18.33], 0.025);
    expectWithin(found.heat_flow, [-9.49, 9.49], 0.015);
    expectWithin(found.coupling, [0, 9.49 / 20, 9.49 / 20, 0], 0.001);
    expectWithin(found.surface_temperature_min[1] - 273.15, 16.77, 0.025);
    expectWithin(found.coldest_point.subarray(2), [0, 0], 0.001);
    expect(found.energy_imbalance[0]).toBeLessThan(1e-4);
  });

  test.each([{ cells: [100], steps: 640, check: false }, {}])("NAFEMS T3, with the numerics %j", async (numerics) => {
    const found = await run(
      block(
        { x: [0, 0.1] },
        { conductivity: 35, density: 7200, specificHeat: 440.5 },
        {
          boundaries: { xMin: { temperature: "0 degC" }, xMax: { temperature: "273.15 + 100 * sin(pi * t / 40)" } },
          initialTemperature: "0 degC",
          time: { duration: 32 },
          numerics,
          output: { probes: { P: [0.08] } },
        },
      ),
    );
    expectWithin(celsius(found.probe_temperature), [36.6], 0.05);
    expect(found.energy_imbalance[0]).toBeLessThan(1e-3);
  });

  test("a heated pipe wall, round an axis", async () => {
    const found = await run(
      block(
        { r: [0.1, 0.3], z: [0, 2] },
        { conductivity: 2 },
        {
          boundaries: { rMin: { flux: 500 }, rMax: { air: 280, transferCoefficient: 10 } },
          time: steady,
          output: { probes: { inner: [0.1, 1], outer: [0.3, 0] } },
        },
      ),
    );
    const outer = 280 + 500 / 3 / 10;
    expectWithin(found.probe_temperature, [outer + 25 * Math.log(3), outer], 0.03);
    expectWithin(found.heat_flow, [200 * Math.PI, -200 * Math.PI], 0.05);
  });

  test("a slab that radiates its own heat to space", async () => {
    const found = await run(
      block(
        { x: [0, 0.5] },
        { conductivity: 3, heating: 4000 },
        {
          boundaries: { xMax: { emissivity: 0.8, surroundings: 3 } },
          time: steady,
          output: { probes: { back: [0], face: [0.5] } },
        },
      ),
    );
    const face = (2000 / (0.8 * sigma)) ** 0.25;
    expectWithin(found.probe_temperature, [face + (4000 * 0.25) / 6, face], 0.1);
  });

  test("a furnace wall, with air and radiation on one face", async () => {
    const boundaries = { xMin: { air: 1500, resistance: 0.1, emissivity: 0.9 }, xMax: { temperature: 300 } };
    const found = await run(block({ x: [0, 0.2], y: [0, 1] }, { conductivity: 1 }, { boundaries, time: steady }));
    const face = rootOf((T) => 10 * (1500 - T) + 0.9 * sigma * (1500 ** 4 - T ** 4) - 5 * (T - 300), 300, 1500);
    expectWithin(found.surface_temperature_max, [face, 300], 0.02);
    expectWithin(found.heat_flow[0] / (5 * (face - 300)), 1, 1e-3);
  });

  test.each([steady, { duration: 3 }])("a conductivity that rises with temperature, %j", async (time) => {
    const found = await run(
      block(
        { x: [0, 1] },
        { diffusivity: "1 + T" },
        {
          boundaries: { xMin: { temperature: 0 }, xMax: { temperature: 2 } },
          initialTemperature: "2 * x",
          time,
          output: { probes: { middle: [0.5] } },
        },
      ),
    );
    // Kirchhoff: T + T²/2 is linear.
    expectWithin(found.probe_temperature, [Math.sqrt(5) - 1], 2e-3);
    expectWithin(found.heat_flow, [-4, 4], 4e-3);
  });

  test("a wave decays round two periodic axes", async () => {
    const found = await run(
      block(
        { x: [0, 1], y: [0, 2] },
        { diffusivity: 1 },
        {
          periodic: ["x", "y"],
          initialTemperature: "sin(2 * pi * x + pi * y + 1)",
          time: { duration: 0.02 },
          accuracy: "draft",
          output: { probes: { seam: [0, 0], inside: [0.3, 0.5] }, times: [0.007, 0.02] },
        },
      ),
    );
    const exact = [0.007, 0.02].flatMap((t) =>
      [1, 1 + 1.1 * Math.PI].map((it) => Math.sin(it) * Math.exp(-5 * Math.PI ** 2 * t)),
    );
    expectWithin(found.probe_temperature, exact, 0.02);
  });

  test("a sudden change at the surface of thick brick, left to itself", async () => {
    const times = [600, 3600];
    const found = await run(
      block({ x: [0, 1] }, brick, {
        boundaries: { xMin: { temperature: 310 } },
        initialTemperature: 290,
        time: { duration: 3600 },
        output: { times, probes: { near: [2 * Math.sqrt((0.73 / 1900 / 840) * 3600)] } },
      }),
    );
    const flows = times.map((t) => 20 * Math.sqrt((0.73 * 1900 * 840) / (Math.PI * t)));
    expectWithin(found.heat_flow, flows, 1e-3 * flows[0]);
    // erfc(√6) and erfc(1)
    expectWithin(found.probe_temperature, [290 + 20 * 5.32e-4, 290 + 20 * 0.157299], 0.02);
    expect(found.error_estimate[0]).toBeLessThan(1e-3);
    expect(found.energy_imbalance[0]).toBeLessThan(1e-3);
  });

  test("UPFD carries a decaying stream in from a boundary", async () => {
    const found = await run(
      block(
        { x: [0, 4] },
        { diffusivity: 0.1, lossRate: 2.4 },
        {
          velocity: [1],
          boundaries: { xMin: { temperature: 1 } },
          initialTemperature: 0,
          time: { duration: 12 },
          numerics: { scheme: "upfd", cells: [80], steps: 4000 },
        },
      ),
      // Upwind differences are of first order, so this is right for its cells and not for the equation.
      [expect.stringMatching(/The cells are too coarse/)],
    );
    // In the steady state each cell is λ times the last: 40 (λ - 2 + 1/λ) + 20 (1/λ - 1) = 2.4.
    const ratio = (102.4 - Math.sqrt(102.4 ** 2 - 4 * 40 * 60)) / 80;
    expectWithin(found.temperature[11] / found.temperature[10], ratio, 1e-4);
    expectWithin(found.temperature[0], 100 / (142.4 - 40 * ratio), 1e-4);
  });
});
