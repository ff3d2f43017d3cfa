/** The heat-wave kernels on every device, and their bits across a restore. */
import { expect, test } from "vitest";
import { parseScene, solve } from "../../src/index.ts";
import { onCpuOnly, onEachDevice } from "../support/devices.ts";
import { expectSameAfterRestores, largestError, solved } from "../support/line.ts";
import { expectWithin } from "../support/numbers.ts";
import { fromGaussian, laws } from "./exact.ts";
import { cosineInRock, gaussianStart, pulse, unitSlab } from "./scenes.ts";

const exact = fromGaussian(laws["multi-term"], 0.02).temperature;

onEachDevice((device) => {
  test("R2, beside a member whose conductivity is negative", async () => {
    const scene = {
      ...cosineInRock(2, 0.2, { scheme: "backward-euler", cells: 100, step: 0.005 }),
      sweep: { "parameters.a": [2, -0.3] },
    };
    const result = await solve(await parseScene(scene), { device });
    const { data } = result.select("temperature", { parameters_a: 0 });
    expectWithin([data[0], data[99]], [3.285454, 9.888255], 2e-5);
    expect(result.failures.map((it) => it.reason)).toEqual([
      expect.stringMatching(/^conductivity is zero or negative at x = 0 m, t = 0 s/),
    ]);
  });

  test("under Fourier's law, the flux after a brief pulse", async () => {
    const boundaries = { xMin: { flux: "1e6 * (0.001 < t < 0.001001)" } };
    const scene = { ...unitSlab, law: "fourier", boundaries, time: { duration: 0.02 }, output: { times: [0.02] } };
    const flux = (x) => (x * Math.exp(-(x * x) / 0.076)) / (0.038 * Math.sqrt(0.019 * Math.PI));
    expect(largestError(await solved(scene, device), "heat_flux", flux)).toBeLessThan(2e-3 * flux(0.2));
  });

  test("R3, in a sweep", async () => {
    const sweep = { "law.relaxationTime": { from: 0.01, to: 0.08, count: 17 } };
    const output = { ...pulse.output, positions: [0.9975] };
    const result = await solved(
      { ...pulse, output, sweep, numerics: { scheme: "backward-euler", cells: 200, step: 1e-3 } },
      device,
    );
    expectWithin(
      result.select("temperature", { law_relaxationTime: 16 }).data,
      [0.003181, 2.031825, 1.140828, 1.031609, 1.000586],
      2e-5,
    );
  });

  test.each([
    ["damped-crank-nicolson", "compressed"],
    ["adams-bashforth-3", "direct"],
    ["filtered-leapfrog", "compressed"],
  ])("a fractional law by %s, with a %s memory", async (scheme, memory) => {
    const result = await solved(
      gaussianStart("multi-term", { scheme, memory, cells: 400, steps: 100 }, [0.02]),
      device,
    );
    expect(largestError(result, "temperature", exact)).toBeLessThan(0.005 * 0.0126);
  });

  if (device.kind === "gpu") {
    test("a step too long for a GPU is a failure with a remedy, not a wrong result", async () => {
      const { failures } = await solve(await parseScene(gaussianStart("multi-term", { cells: 4000, steps: 10 })), {
        device,
      });
      expect(failures[0].reason).toMatch(/more than a GPU may do in one dispatch. Use the cpu device/);
    });
  }

  onCpuOnly(() => {
    test("a batch that is saved and restored at every advance gives the same bits", () =>
      expectSameAfterRestores(
        { ...pulse, law: laws["multi-term"].keys, accuracy: "draft", sweep: { conductivity: [1, 2, 3] } },
        device,
      ));
  });
});
