/** With no numerics given, a result meets its accuracy. */
import { expect, test } from "vitest";
import { loadScene, solve } from "../../src/index.ts";
import { erfc } from "../../src/numerics/error-function.ts";
import { largestError, solved } from "../support/line.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { farSideAfterFlash, fromGaussian, laws } from "./exact.ts";
import { exactFarSide, gaussianStart, pulse, unitSlab } from "./scenes.ts";

async function chosen(scene) {
  const result = await solved(scene, "cpu", { threads: 1 });
  expect(result.warnings).toEqual([]);
  return result;
}
const temperatures = async (scene) => (await chosen(scene)).variable("temperature").data;
const run = async (name) => solve(await loadScene(`scenes/${name}.yaml`), { device: "cpu", threads: 1 });
const fourier = { ...unitSlab, law: "fourier" };

test("heat-pulse keeps the pulse's energy, and its wave arrives at the speed √(K / C τ)", async () => {
  const result = await run("heat-pulse");
  expect([result.warnings, result.failures]).toEqual([[], []]);
  const times = result.dimensions.time.values;
  expectWithin(
    result.select("mean_temperature", { time: times.length - 1 }).data,
    range(5, () => 293.15 + 1e4 / (1.75e6 * 0.005)),
    1e-4,
  );
  const { data } = result.select("temperature", { law_relaxationTime: 4, x: 1 });
  expectWithin(times[data.findIndex((it) => it > 293.2)], 0.005 / Math.sqrt(5.5 / (1.75e6 * 0.8)), 0.04);
});

test("fractional-heat-wave follows the inverted transform", async () => {
  const result = await run("fractional-heat-wave");
  const { temperature } = fromGaussian(laws["multi-term"], 0.065);
  const expected = result.dimensions.x.values.map(
    (x) => 300 + (10 * temperature(x)) / (1e-3 / (2 * Math.sqrt(Math.PI * 5e-4))),
  );
  expectWithin(result.select("temperature", { time: 65 }).data, expected, 10 * 1e-3);
});

test("a heat pulse under Cattaneo's law", async () => {
  expectWithin(await temperatures(pulse), exactFarSide, 1e-3 * Math.max(...exactFarSide));
});

test("the power-type law, at fine accuracy", async () => {
  const result = await chosen({ ...gaussianStart("power-type", {}), accuracy: "fine" });
  expect(largestError(result, "temperature", fromGaussian(laws["power-type"], 0.065).temperature)).toBeLessThan(
    1e-4 * 0.0126,
  );
});

test.each([
  ["fourier"],
  [{ type: "cattaneo", relaxationTime: 0 }],
  [{ type: "cattaneo", relaxationTime: 1e-6 }],
  [
    {
      type: "multi-term",
      terms: [
        { order: 0, coefficient: 1 },
        { order: 0.5, coefficient: 1e-5 },
      ],
    },
  ],
])("a short, square flash gives Parker's curve under %j", async (law) => {
  const times = [0.05, 0.1388, 0.3, 0.5];
  const flash = { xMin: { flux: "t < 0.00123 ? 1 / 0.00123 : 0" } };
  const found = await temperatures({
    ...unitSlab,
    law,
    boundaries: flash,
    time: { duration: 0.5 },
    output: { times, positions: [1] },
  });
  expectWithin(
    found,
    times.map((t) => farSideAfterFlash(0.00123, t)),
    1e-3,
  );
});

test("an end that is held above the start leaves no ringing, in the temperature or the flux", async () => {
  const result = await chosen({
    ...fourier,
    boundaries: { xMax: { temperature: 1 } },
    time: { duration: 0.01 },
    output: { times: [0.005, 0.01] },
  });
  expect(largestError(result, "temperature", (x, t) => erfc((1 - x) / Math.sqrt(4 * t)))).toBeLessThan(1e-3);
  expect(
    largestError(result, "heat_flux", (x, t) => -Math.exp(-((1 - x) ** 2) / (4 * t)) / Math.sqrt(Math.PI * t)),
  ).toBeLessThan(0.02);
});

test.each([0.5, 20, 1e4])("an end that loses heat, at a Biot number of %d", async (biot) => {
  const scene = {
    ...fourier,
    initialTemperature: 1,
    boundaries: { xMin: { flux: `-${biot} * T` } },
    time: { duration: 0.01 },
    output: { times: [0.01] },
  };
  // exp(z²) erfc(z), by its asymptotic series where the product would overflow.
  const scaled = (z) => (z < 20 ? Math.exp(z * z) * erfc(z) : (1 - 0.5 / z ** 2) / (z * Math.sqrt(Math.PI)));
  const exact = (x) => 1 - erfc(5 * x) + Math.exp(-25 * x * x) * scaled(5 * x + 0.1 * biot);
  expect(largestError(await chosen(scene), "temperature", exact)).toBeLessThan(1e-3 * (1 - exact(0)));
});

test("a steady flow through a heated slab whose conductivity varies with x and T", async () => {
  // With K = (1 + x)(1 + T) and T = x, the heating is -((1 + x)²)'.
  const slab = {
    law: { type: "cattaneo", relaxationTime: 0.01 },
    conductivity: "(1 + x) * (1 + T)",
    volumetricHeatCapacity: "2 - x",
    heating: "-2 * (1 + x)",
  };
  const ends = { xMin: { temperature: 0 }, xMax: { flux: 4 } };
  const result = await chosen({
    ...unitSlab,
    ...slab,
    boundaries: ends,
    time: { duration: 10 },
    output: { times: [10] },
  });
  expect(largestError(result, "temperature", (x) => x)).toBeLessThan(1e-3);
});
