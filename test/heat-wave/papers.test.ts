/** The acceptance cases of Ramos et al. and of Želi and Zorica, and each scheme's order. */
import { afterAll, describe, expect, test } from "vitest";
import { openDevice } from "../../src/device/open.ts";
import { parseScene, solve } from "../../src/index.ts";
import { lawOf } from "../../src/models/heat-wave/law.ts";
import { modeRates, modeWeight, weightsOf } from "../../src/models/heat-wave/memory.ts";
import { errorsOf, expectListed, inTurn, norms, orderOf, solved } from "../support/line.ts";
import { expectWithin, largestDifference } from "../support/numbers.ts";
import { fromGaussian, laws, pointSource } from "./exact.ts";
import { cosineInRock, exactFarSide, gaussianStart, paperGrid, pulse, unitSlab } from "./scenes.ts";

const device = await openDevice({ device: "cpu", precision: "f64", threads: 1 });
afterAll(() => device.close());

const temperatures = async (scene) => (await solved(scene, device)).variable("temperature").data;

describe("Ramos", () => {
  test.each([
    ["backward-euler", [1.1615e-1, 5.649e-2, 2.783e-2], 1],
    ["crank-nicolson", [8.191e-3, 2.05e-3, 5.128e-4], 2],
  ])("R1: a cosine by %s", async (scheme, listed, order) => {
    const found = await inTurn([25, 50, 100], async (cells) => {
      const result = await solved(cosineInRock(0, 1, { scheme, cells, step: 0.5 / cells }), device);
      expectWithin(result.variable("mean_temperature").data, [15], 1e-10);
      return norms.largest(
        errorsOf(result, "temperature", (x) => 15 + 15 * 0.152326115 * Math.cos((Math.PI * x) / 0.005)),
      );
    });
    expectListed(found, listed);
    expectWithin(orderOf(found), order, 0.05);
  });

  test.each([
    ["backward-euler", [3.285454, 9.888255]],
    ["crank-nicolson", [2.686625, 9.078905]],
  ])("R2: a conductivity that rises with temperature, by %s", async (scheme, listed) => {
    const result = await solved(cosineInRock(2, 0.2, { scheme, cells: 100, step: 0.005 }), device);
    const { data } = result.variable("temperature");
    expectWithin([data[0], data[99]], listed, 1e-6);
    expectWithin(result.variable("mean_temperature").data, [15], 1e-10);
  });

  test("R3: a heat pulse", async () => {
    const lastCell = (scheme, cells, step) =>
      temperatures({
        ...pulse,
        output: { ...pulse.output, positions: [1 - 0.5 / cells] },
        numerics: { scheme, cells, step },
      });
    expectWithin(await lastCell("crank-nicolson", 400, 2.5e-4), exactFarSide, 2e-3);
    expectWithin(await lastCell("backward-euler", 200, 1e-3), [0.003181, 2.031825, 1.140828, 1.031609, 1.000586], 1e-5);
  });

  test("the damped scheme is second order too", async () => {
    const runs = await inTurn([100, 200, 400], (steps) => temperatures(cosineInRock(2, 0.2, { cells: 25, steps })));
    expectWithin(orderOf([largestDifference(runs[0], runs[1]), largestDifference(runs[1], runs[2])]), 2, 0.1);
  });

  test("R4: very long steps, and a conductivity that starts negative", async () => {
    const numerics = { scheme: "backward-euler", cells: 100, step: 1000 };
    expectWithin(await temperatures(cosineInRock(2, 50_000, numerics)), new Array(100).fill(15), 1e-9);
    const { failures } = await solve(await parseScene(cosineInRock(-0.3, 50_000, numerics)), { device });
    expect(failures[0].reason).toMatch(/^conductivity is zero or negative at x = 0 m, t = 0 s/);
  });
});

describe("Želi and Zorica", () => {
  const listed = {
    "multi-term": {
      kernel: [2.7507545, 1.235273],
      temperature: [2.041294, 2.937542, 3.893605, 1.934766, 0.209698],
      flux: [0, 2.104772, 4.743565, 3.003986, 0.372329],
    },
    "power-type": {
      kernel: [1.2591911, 6.3317419],
      temperature: [0.982094, 1.463552, 3.05442, 3.814913, 1.128617],
      flux: [0, 1.116996, 4.484285, 7.380643, 2.45756],
    },
  };
  const places = [0, 0.05, 0.1, 0.15, 0.2];
  const adamsBashforth = { ...paperGrid, scheme: "adams-bashforth-3" };

  test.each(Object.keys(laws))("Z1: the kernel of the %s law, which a flash on a face converges to", async (name) => {
    const exact = [0.05, 0.15].map((x) => pointSource(laws[name], x, 0.065));
    expectWithin(exact, listed[name].kernel, 1e-6);
    // Half of the point source's heat goes each way. The flash is centred on its own time zero.
    const flash = { xMin: { flux: "t < 4e-5 ? 0.5 / 4e-5 : 0" } };
    const scene = {
      ...unitSlab,
      domain: { x: [0, 0.3] },
      law: laws[name].keys,
      boundaries: flash,
      time: { duration: 0.06502 },
    };
    const found = await temperatures({
      ...scene,
      output: { times: [0.06502], positions: [0.05, 0.15] },
      numerics: { scheme: "crank-nicolson", cells: 600, step: 4e-5 },
    });
    expectListed(found, exact, 1e-3);
  });

  test.each(Object.keys(laws))("Z2: the %s law from a Gaussian", async (name) => {
    const exact = fromGaussian(laws[name], 0.065);
    const scene = gaussianStart(name, adamsBashforth);
    const result = await solved({ ...scene, output: { times: [0.065], positions: places } }, device);
    const thousandfold = (values) => Array.from(values, (it) => 1e3 * it);
    expectWithin(thousandfold(places.map(exact.temperature)), listed[name].temperature, 2e-6);
    expectWithin(thousandfold(places.map(exact.flux)), listed[name].flux, 2e-6);
    expectWithin(thousandfold(result.variable("temperature").data), listed[name].temperature, 0.025);
    expectWithin(thousandfold(result.variable("heat_flux").data), listed[name].flux, 0.04);
  });

  async function fluxErrors(name, numerics, times = [0.05, 0.065]) {
    const result = await solved(gaussianStart(name, numerics, times), device);
    return times.map((t, time) => {
      const { flux } = fromGaussian(laws[name], t);
      return (
        (norms.root(errorsOf(result, "heat_flux", flux, time)) /
          norms.root(Array.from(result.dimensions.x.values, flux))) **
        2
      );
    });
  }

  test.each([
    ["adams-bashforth-3", "multi-term", [3.361e-6, 3.614e-6], 0.01],
    ["adams-bashforth-3", "power-type", [1.219e-5, 1.482e-5], 0.01],
    ["filtered-leapfrog", "multi-term", [3.396e-6, 3.657e-6], 0.02],
    ["forward-euler", "multi-term", [9.75e-7, 9.51e-7], 0.01],
  ])("Z3: the flux by %s under the %s law", async (scheme, name, errors, share) => {
    expectListed(await fluxErrors(name, { ...paperGrid, scheme }), errors, share);
  });

  test("Z3: plain leapfrog is refused, and blows up if allowed", async () => {
    await expect(fluxErrors("multi-term", { ...paperGrid, scheme: "leapfrog" })).rejects.toThrow(
      "leapfrog is stable at no step",
    );
    expect(
      (await fluxErrors("multi-term", { ...paperGrid, scheme: "leapfrog", allowUnstable: true }))[1],
    ).toBeGreaterThan(1e4);
  });

  test("Z4: the limit of Adams-Bashforth lies between grids of 3.8e-4 and 3.5e-4", async () => {
    const onGrid = (h) => fluxErrors("multi-term", { ...adamsBashforth, cells: Math.round(0.8 / h) }, [0.065]);
    expect((await onGrid(3.8e-4))[0]).toBeLessThan(1e-5);
    await expect(onGrid(3.5e-4)).rejects.toThrow(
      /is 0.0001 s, but on 2286 cells adams-bashforth-3 is stable only up to 0.00009\d+ s/,
    );
    const beyond = gaussianStart("multi-term", { ...adamsBashforth, cells: 2400, allowUnstable: true });
    expect((await solve(await parseScene(beyond), { device })).failures[0].reason).toMatch(/has diverged at x = /);
  });

  test.each([
    ["multi-term", "adams-bashforth-3"],
    ["power-type", "adams-bashforth-3"],
    ["multi-term", "damped-crank-nicolson"],
  ])("Z5: the compressed memory of the %s law follows the direct sum under %s", async (name, scheme) => {
    const numerics = { scheme, cells: 200, step: 1e-4 };
    const direct = await temperatures(gaussianStart(name, { ...numerics, memory: "direct" }));
    const single = await solved(gaussianStart(name, numerics), "cpu", { precision: "f32", threads: 1 });
    expect(largestDifference(await temperatures(gaussianStart(name, numerics)), direct)).toBeLessThan(
      2e-7 * Math.max(...direct),
    );
    expect(largestDifference(single.variable("temperature").data, direct)).toBeLessThan(1e-5 * Math.max(...direct));
  });

  test("a few modes stand for any number of weights", () => {
    expect([650, 1e4, 1e6].map((steps) => modeRates(steps).length)).toEqual([36, 42, 51]);
    const law = lawOf(laws["multi-term"].keys);
    for (const theta of [1, 0.5]) {
      const weights = weightsOf(law, 1e-4, theta, 10_001);
      for (const k of [4, 30, 1000, 10_000]) {
        const mixed = modeRates(1e4).reduce(
          (sum, x) => sum + modeWeight(law, 1e-4, theta, x) * Math.exp(-(k - 4) * x),
          0,
        );
        expectListed([mixed], [weights[k]], 1e-5);
      }
    }
  });

  test.each([
    // The flux starts as t^(3/4), which the first, damped steps follow to order 1 + 3/4.
    ["damped-crank-nicolson", 1.75],
    ["crank-nicolson", 2],
    ["backward-euler", 1],
    ["adams-bashforth-3", 1],
    ["forward-euler", 1],
    ["filtered-leapfrog", 1],
  ])("%s has order %d in time under a fractional law", async (scheme, order) => {
    const runs = await inTurn([200, 400, 800], (steps) =>
      temperatures(gaussianStart("multi-term", { scheme, cells: 100, steps })),
    );
    expectWithin(orderOf([largestDifference(runs[0], runs[1]), largestDifference(runs[1], runs[2])]), order, 0.1);
  });
});
