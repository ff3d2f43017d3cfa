/** Brief pulses, narrow sources and thin layers in both models of a line come out right, or are reported. */
import { describe, expect, test } from "vitest";
import { parseScene, solve } from "../../src/index.ts";
import { expectWithin, range } from "../support/numbers.ts";

const positions = [0, 0.2, 0.45, 0.8, 1];
const shared = { domain: { x: [0, 1] }, time: { duration: 0.1 }, output: { times: [0.06, 0.1], positions } };
/** The same unit slab, by the keys of either model. */
const models = {
  transport: ({ start = 0, held, ...keys }) => ({
    model: "transport",
    diffusivity: keys.conductivity ?? 1,
    source: keys.source ?? 0,
    initialValue: start,
    boundaries: held ? { xMin: { value: held[0] }, xMax: { value: held[1] } } : { xMin: { flux: keys.flux ?? 0 } },
  }),
  "heat-wave": ({ start = 0, held, ...keys }) => ({
    model: "heat-wave",
    law: "fourier",
    conductivity: keys.conductivity ?? 1,
    volumetricHeatCapacity: 1,
    heating: keys.source,
    initialTemperature: start,
    boundaries: held
      ? { xMin: { temperature: held[0] }, xMax: { temperature: held[1] } }
      : { xMin: { flux: keys.flux ?? 0 } },
  }),
};
const files = { "pulse.csv": "t,flux\n0,0\n0.0312339,0\n0.031234,1e7\n0.0312341,0\n0.1,0\n" };
const run = async (scene) =>
  solve(await parseScene(JSON.parse(JSON.stringify({ ...shared, ...scene })), "scene", files), {
    device: "cpu",
    threads: 1,
  });
const sum = (terms) => terms.reduce((a, b) => a + b);
const modes = (x, x0, weight) =>
  sum(range(4000, (i) => (i + 1) * Math.PI).map((k) => 2 * Math.cos(k * x) * Math.cos(k * x0) * weight(k * k)));
/** After a unit of heat is set free at x0 and t0, and while a unit a second is. */
const flash = (x0, t0) => (x, t) => (t > t0 ? 1 + modes(x, x0, (rate) => Math.exp(-rate * (t - t0))) : 0);
const glow = (x0) => (x, t) => t + modes(x, x0, (rate) => -Math.expm1(-rate * t) / rate);
const bell = (name, at, width) => `exp(-((${name} - ${at}) / ${width})^2) / (${width} * sqrt(pi))`;

describe.each(Object.keys(models))("%s", (model) => {
  const expectExact = async (keys, exact, more) => {
    const result = await run({ ...models[model](keys), ...more });
    expect([result.warnings, result.failures]).toEqual([[], []]);
    const expected = Array.from(result.dimensions.time.values).flatMap((t) => positions.map((x) => exact(x, t)));
    const { data } = result.variable(model === "transport" ? "value" : "temperature");
    expectWithin(data, expected, 1e-3 * Math.max(...expected));
  };

  test.each([
    ["a square pulse", { flux: "1e7 * (0.031234 < t < 0.0312341)" }, flash(0, 0.031234)],
    ["a smooth pulse", { flux: bell("t", 0.031234, 1e-7) }, flash(0, 0.031234)],
    ["a pulse in a table", { flux: { file: "pulse.csv" } }, flash(0, 0.031234)],
    ["a narrow start", { start: bell("x", 0.30013, 1e-6) }, flash(0.30013, 0)],
    ["a narrow source", { source: "1e6 * (0.60013 < x < 0.600131)" }, glow(0.60013)],
    [
      "a source both narrow and brief",
      { source: "if(t > 0.02 and x > 0.3001 and t < 0.020001 and x < 0.30011, 1e11, 0)" },
      flash(0.300105, 0.02),
    ],
    ["a smooth spark", { source: `${bell("x", 0.7, 1e-5)} * ${bell("t", 0.04, 1e-6)}` }, flash(0.7, 0.04)],
    [
      "a train of pulses",
      { flux: "1e4 * (mod(t, 0.0093) < 1e-7)" },
      (x, t) => 1e-3 * sum(range(11, (i) => flash(0, 0.0093 * i)(x, t))),
    ],
  ])("%s", (_, keys, exact) => expectExact(keys, exact));

  test("a thin layer adds its resistance", () =>
    expectExact({ conductivity: "0.61234 < x < 0.61235 ? 1e-5 : 1", held: [0, 2] }, (x) => x + Number(x > 0.6), {
      time: { duration: 20 },
      output: { times: [20], positions },
    }));

  test("a spot that no grid resolves is reported", async () => {
    const result = await run({
      ...models[model]({ source: "exp(-((x - 0.3 - 1e-9 * t) / 1e-7)^2)" }),
      accuracy: "draft",
    });
    expect(result.warnings.join()).toMatch(/(source|heating) changes within .* m near x = 0.3/);
    expect(result.variable("accuracy_status").data[0]).not.toBe(0);
  });

  test("a held pulse between given steps is reported", async () => {
    const result = await run({
      ...models[model]({ held: [bell("t", 0.0312, 1e-7), 0] }),
      numerics: { cells: 50, steps: 100 },
    });
    expect(result.warnings.join()).toMatch(/boundaries.xMin.\w+ changes within .* s near t = 0.0312/);
  });
});

test.each([
  { type: "cattaneo", relaxationTime: 1e-4 },
  { type: "power-type", relaxationTime: 1e-3 },
])("a brief pulse delivers its heat under %j", async (law) => {
  const scene = { ...models["heat-wave"]({ source: `(x < 0.5) * ${bell("t", 0.031234, 1e-7)}` }), law };
  expectWithin((await run(scene)).variable("mean_temperature").data, [0.5, 0.5], 1e-5);
});

test("a brief gust carries a wave round a ring, and a narrow source on the seam keeps its amount", async () => {
  const ring = { model: "transport", boundaries: "periodic", diffusivity: 0.1 };
  const gust = await run({ ...ring, initialValue: "sin(2*pi*x)", velocity: `0.25 * ${bell("t", 0.03, 1e-6)}` });
  expect(gust.warnings).toEqual([]);
  const wave = (t) => positions.map((x) => Math.exp(-0.4 * Math.PI ** 2 * t) * Math.sin(2 * Math.PI * (x - 0.25)));
  expectWithin(gust.variable("value").data, [0.06, 0.1].flatMap(wave), 2e-3);
  const seam = await run({ ...ring, source: bell("x", 0.99999, 1e-6) });
  expectWithin(seam.variable("total").data, [0.06, 0.1], 1e-5);
});

test("under Fourier's law the flux at an end that follows a table does not ring", async () => {
  const wave = range(5001, (i) => `${i / 5e4},${Math.sin((300 * i) / 5e4)}`);
  const scene = { ...shared, ...models["heat-wave"]({ held: [{ file: "wave.csv" }, 0] }) };
  const result = await solve(await parseScene(scene, "scene", { "wave.csv": `t,T\n${wave.join("\n")}` }), {
    device: "cpu",
    threads: 1,
  });
  expect(result.warnings).toEqual([]);
  // The steady wave, and what is left of the start, mode by mode.
  const rates = range(20, (i) => ((i + 1) * Math.PI) ** 2);
  const left = (t) => sum(rates.map((r) => (2 * 300 * r * Math.exp(-r * t)) / (r * r + 300 ** 2)));
  const exact = (t) => Math.sqrt(300) * Math.sin(300 * t + Math.PI / 4) - left(t);
  const { data } = result.variable("heat_flux");
  expectWithin([data[0], data[positions.length]], [0.06, 0.1].map(exact), 1e-3 * Math.sqrt(300));
});
