/** Every transport kernel on every device, and a member's bits in any batch and across a restore. */
import { expect, test } from "vitest";
import { onCpuOnly, onEachDevice } from "../support/devices.ts";
import { expectSameAfterRestores, largestError, solved } from "../support/line.ts";
import { broadGaussian, coleHopf, gaussian, manufactured, rationalBurgers, ringWave, sineWave } from "./problems.ts";

const nonlinear = manufactured(0, {
  velocity: "u",
  diffusivity: "exp(-u)",
  diffusivitySlope: "-exp(-u)",
  reaction: "-u*exp(-x^2*t)",
});

// The bounds are the schemes' own errors on these grids, with room for the rounding of f32.
const cases = [
  ["dehghan-4", broadGaussian, 20, 1 / 160, 3e-6],
  ["nawaz", rationalBurgers, 20, 0.002, 3e-6],
  ["exponential-compact", sineWave(0.1), 50, 0.05, 3e-6],
  ["exponential-compact", ringWave, 80, 0.0125, 3e-5],
  ["compact-6-rk6", coleHopf, 30, 1e-3, 1e-7],
  ["nwaigwe", nonlinear, 32, 1 / 2048, 3e-4],
  ["nwaigwe", ringWave, 100, 2e-4, 5e-3],
  ["flux-limited", nonlinear, 64, 0.005, 3e-4],
  ["flux-limited", ringWave, 100, 0.002, 1e-3],
];

const sweep = { ...gaussian(0.0125, [0, 2], 1).scene, parameters: { rate: 0 }, reaction: "-rate * u^2 * (t < rate)" };
const rates = { "parameters.rate": { from: 0, to: 0.9, count: 19 } };

onEachDevice((device) => {
  test.each(cases)("%s follows an exact solution", async (scheme, { scene, exact }, cells, step, bound) => {
    expect(
      largestError(await solved({ ...scene, numerics: { scheme, cells, step } }, device), "value", exact),
    ).toBeLessThan(bound);
  });

  test("a sweep refines each member for itself", async () => {
    const { scene, exact } = gaussian(0.0125, [0, 2], 1);
    const result = await solved(
      { ...scene, sweep: { velocity: { from: 0.25, to: 1, count: 70 } }, numerics: { scheme: "exponential-compact" } },
      device,
    );
    expect(new Set(result.variable("cells").data).size).toBeGreaterThan(1);
    const first = result.select("value", { velocity: 0, time: 0 }).data;
    expect(Math.max(...first.map((it, i) => Math.abs(it - exact(i / 100, 1))))).toBeLessThan(1e-3);
  });

  onCpuOnly(() => {
    test("a member's bits do not depend on its batch", async () => {
      const numerics = { scheme: "ftcs" };
      const all = await solved({ ...sweep, numerics, sweep: rates }, device);
      const rate = all.dimensions.parameters_rate.values[17];
      const alone = await solved({ ...sweep, numerics, parameters: { rate } }, device);
      expect(all.select("value", { parameters_rate: 17 }).data).toEqual(alone.variable("value").data);
    });

    test("a batch that is saved and restored at every advance gives the same bits", () =>
      expectSameAfterRestores({ ...sweep, numerics: { scheme: "nawaz" }, sweep: rates }, device));
  });
});
