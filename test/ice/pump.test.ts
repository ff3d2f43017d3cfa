import { expect, test } from "vitest";
import { expectWithin, range } from "../support/numbers.ts";
import { expectRelative, run } from "./support.ts";

const period = 29.53 * 86400;
const scene = (temperature, water = {}) => ({
  model: "ice-pump",
  surface: { temperature },
  ground: { depth: 8, layers: [{ diffusivity: Math.PI / period, volumetricHeatCapacity: 1e6 }] },
  water,
  time: { period },
  output: { depths: range(41, (i) => i / 10) },
});
const sublimation = (T) => 1.82e25 * T ** 3.5 * Math.exp(-0.45 / (8.617333e-5 * T));
const wave = `120 + 15 * sin(2 * pi * t / ${period})`;
const meanUnderWave = (z) =>
  range(360, (i) => sublimation(120 + 15 * Math.exp(-z) * Math.sin((i * Math.PI) / 180))).reduce((a, b) => a + b) / 360;

test("the film on a surface that reaches 200 K agrees with a stiff integration", async () => {
  const found = await run(scene(`80 + 120 * max(0, sin(2 * pi * t / ${period}))`));
  expectRelative([found.surface_coverage_mean[0], found.surface_coverage_max[0]], [0.056, 0.154], 0.02);
  expectRelative(found.desorption_mean[0], 0.947e12, 0.005);
});

test("ice is pumped to where its mean sublimation falls to a fixed desorption", async () => {
  const found = await run({ ...scene(wave, { desorption: meanUnderWave(0.75) }), accuracy: "fine" });
  expect(found.ice_pumped).toEqual([1]);
  expectRelative(found.ice_table_depth, [0.75], 0.01);
  expect(found.adsorbate_coverage[8]).toBeNaN();
});

test("a weaker pump leaves the coverage of the isotherm", async () => {
  const found = await run({ ...scene(wave, { desorption: 0.5 * meanUnderWave(4) }), accuracy: "fine" });
  expect([found.ice_pumped[0], found.ice_table_depth[0]]).toEqual([0, Number.NaN]);
  expectRelative(found.adsorbate_coverage[40], (8.231 * 0.5) / (0.5 * (1 + 7.231 * 0.5)), 0.005);
});

test("without weathering, all that arrives desorbs", async () => {
  expectRelative((await run(scene(wave, { supply: 1e13, weathering: 0 }))).desorption_mean, [1e13], 1e-6);
});

test("in the cold, weathering alone limits the film, until the supply outruns it", async () => {
  const found = await run({ ...scene(50), sweep: { "water.supply": [0, 0.5e12, 2e12] } });
  expectWithin(found.surface_coverage_mean.slice(0, 2), [0, Math.LN2], 1e-6);
  expect(found.surface_coverage_mean[2]).toBeNaN();
});
