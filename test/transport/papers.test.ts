/** The acceptance cases of the four papers, with their formulas corrected, and each scheme's order. */
import { afterAll, describe, expect, test } from "vitest";
import { openDevice } from "../../src/device/open.ts";
import { parseScene } from "../../src/index.ts";
import { peakGain, stencils, weightsOn } from "../../src/models/transport/schemes/dehghan.ts";
import { errorsOf, expectListed, inTurn, norms, orderOf, solved } from "../support/line.ts";
import { expectWithin } from "../support/numbers.ts";
import {
  broadGaussian,
  burgersFromSine,
  coleHopf,
  gaussian,
  manufactured,
  problem,
  rationalBurgers,
  ringWave,
  sineWave,
  tiltedSine,
} from "./problems.ts";

const device = await openDevice({ device: "cpu", precision: "f64", threads: 1 });
afterAll(() => device.close());

async function errors({ scene, exact }, scheme, cells, step) {
  return errorsOf(await solved({ ...scene, numerics: { scheme, cells, step } }, device), "value", exact);
}

/** A norm of the errors on each grid. `stepFor` takes the spacing. */
function study(case_, scheme, grids, stepFor, norm = norms.largest) {
  const [from, to] = case_.scene.domain.x;
  return inTurn(grids, async (cells) => {
    const h = (to - from) / cells;
    return norm(await errors(case_, scheme, cells, stepFor(h)), h);
  });
}

describe("Dehghan", () => {
  test.each([
    ["dehghan-2", [-0.02, 0.44, 0.58, 0, 0]],
    ["dehghan-3", [-0.016, 0.428, 0.592, -0.004, 0]],
    ["dehghan-4", [-0.00893333, 0.39973333, 0.6344, -0.03226667, 0.00706667]],
    ["lax-wendroff", [0, 0.38, 0.64, -0.02, 0]],
  ])("D0: the weights of %s", (name, listed) => expectWithin(weightsOn(stencils[name], 0.4, 0.1), listed, 1e-8));

  test.each([
    ["dehghan-2", [1.679e-2, 8.367e-3, 1.136e-2]],
    ["dehghan-3", [3.055e-3, 3.712e-4, 1.596e-5]],
    ["dehghan-4", [4.994e-4, 3.97e-5, 2.618e-6]],
  ])("D1: a wave on a ring by %s", async (scheme, listed) => {
    expectListed(await study(ringWave, scheme, [20, 40, 80], (h) => 8 * h * h), listed);
  });

  test.each([
    ["dehghan-3", [3.711e-6, 2.184e-7, 7.568e-8]],
    ["dehghan-4", [4.21e-6, 2.919e-7, 1.943e-8]],
  ])("D2: a Gaussian between ends by %s, with the flow either way", async (scheme, listed) => {
    expectWithin(broadGaussian.exact(0.5, 1), 0.5198801, 1e-7);
    const mirrored = problem("sqrt(20/(20+t)) * exp(-(-x-2-0.8*t)^2/(0.4*(t+20)))", [-1, 0], 1, {
      velocity: -0.8,
      diffusivity: 0.1,
    });
    for (const each of [broadGaussian, mirrored])
      expectListed(await study(each, scheme, [10, 20, 40], (h) => 2.5 * h * h), listed);
  });

  test.each([
    ["dehghan-2", 4.41],
    ["dehghan-3", 1.98],
    ["dehghan-4", 3.8],
  ])("D3: the first row of the paper's table is refused for %s", async (scheme, gain) => {
    expectListed([peakGain(weightsOn(stencils[scheme], 0.16, 1))], [gain]);
    await expect(parseScene({ ...broadGaussian.scene, numerics: { scheme, cells: 50, step: 0.004 } })).rejects.toThrow(
      /is 0.004 s, but on 50 cells .* is stable (only up to|at no step)/,
    );
  });

  test.each([
    ["dehghan-2", [0.095, 0.218, 0.375, 0.468]],
    ["dehghan-3", [0.577, 0.781, 1.125, 0.781]],
    ["dehghan-4", [0.661, 0.636, 0.556, 0.456]],
  ])("the edge of stability of %s", (scheme, limits) => {
    for (const [i, c] of [0.1, 0.25, 0.5, 0.75].entries()) {
      expect(peakGain(weightsOn(stencils[scheme], c, limits[i] - 0.002))).toBeLessThanOrEqual(1 + 1e-12);
      expect(peakGain(weightsOn(stencils[scheme], c, limits[i] + 0.002))).toBeGreaterThan(1 + 1e-4);
    }
  });

  // Orders in h at a fixed Courant number without diffusion, which is what the schemes are named for.
  test.each([
    ["lax-wendroff", 2],
    ["dehghan-2", 2],
    ["dehghan-3", 3],
    ["dehghan-4", 4],
  ])("%s has order %d", async (scheme, order) => {
    const carried = problem("sin(2*pi*(x - t))", [0, 1], 1, { velocity: 1, boundaries: "periodic" });
    expectWithin(orderOf(await study(carried, scheme, [40, 80], (h) => 0.4 * h)), order, 0.1);
  });
});

describe("Nawaz", () => {
  const step = (h) => 0.2 * h * h;

  test("N1: fourth order, up to its limit", async () => {
    const found = await study(tiltedSine, "nawaz", [10, 20, 40, 80], step);
    expectListed(found, [1.041e-5, 6.565e-7, 4.102e-8, 2.564e-9]);
    expectWithin(orderOf(found), 4, 0.05);
    expect(norms.largest(await errors(tiltedSine, "nawaz", 40, 0.28 / 1600))).toBeLessThan(1e-5);
    await expect(errors(tiltedSine, "nawaz", 40, 0.3 / 1600)).rejects.toThrow("stable only up to 0.0001804 s");
  });

  test.each([
    ["nawaz", [1.838e-7, 1.158e-8, 7.254e-10], 4],
    ["ftcs", [1.11e-4, 2.784e-5, 6.967e-6], 2],
  ])("N2: Burgers' equation by %s", async (scheme, listed, order) => {
    const found = await study(rationalBurgers, scheme, [20, 40, 80], step);
    expectListed(found, listed);
    expectWithin(orderOf(found), order, 0.05);
  });

  test("it keeps order 4 with any velocity, reaction and source", async () => {
    const general = manufactured(1, { velocity: "u^2 + x*t", diffusivity: 1, diffusivitySlope: 0, reaction: "-u^2" });
    expectWithin(orderOf(await study(general, "nawaz", [16, 32], step)), 4, 0.1);
  });

  test("N3: the radiating boundary layer", async () => {
    const field = { velocity: -0.5, boundaries: { xMin: { value: 1 }, xMax: { value: 0 } } };
    const result = await solved(
      {
        model: "transport",
        domain: { x: [0, 20] },
        ...field,
        diffusivity: 1,
        source: "1.5 * u2",
        second: { ...field, diffusivity: 2 },
        time: { duration: 1 },
        output: { times: [1], positions: [0.5, 1, 2] },
        numerics: { scheme: "nawaz", cells: 400, step: 2.5e-4 },
      },
      device,
    );
    expectWithin(result.variable("value").data, [0.942241, 0.721942, 0.291901], 1e-4);
    expectWithin(result.variable("second_value").data, [0.749786, 0.539155, 0.243106], 1e-4);
  });
});

describe("Thomas", () => {
  const exponential = "exponential-compact";

  test("T1: a sine wave", async () => {
    const found = await errors(sineWave(0.01), exponential, 200, 0.005);
    expectListed(
      [50, 100, 150].map((i) => Math.abs(found[i])),
      [4e-9, 6.727e-9, 5.712e-9],
    );
  });

  test("T2: fourth order in space", async () => {
    const found = await study(gaussian(0.0125, [0, 2], 2), exponential, [50, 100, 200, 400], () => 0.005);
    expectListed(found, [7.101e-5, 4.523e-6, 2.831e-7, 1.769e-8]);
    expectWithin(orderOf(found), 4, 0.05);
  });

  test("T3: fourth order in time, with moving ends", async () => {
    const found = await inTurn([0.4, 0.2, 0.1, 0.05], async (step) =>
      norms.largest(await errors(sineWave(0.1), exponential, 200, step)),
    );
    expectListed(found, [3.797e-5, 2.402e-6, 1.503e-7, 9.072e-9]);
    expectWithin(orderOf(found), 4, 0.1);
  });

  test("T4: an exponential profile", async () => {
    const profile = problem("exp(5*x - 2.5*t - pi^2*t/40) * (cos(pi*x/2) + sin(pi*x/2)/4)", [0, 1], 2, {
      velocity: 1,
      diffusivity: 0.1,
    });
    const found = await study(
      profile,
      exponential,
      [10, 20, 100],
      (h) => 2 * h,
      (all, h) => Math.abs(all[Math.round(0.9 / h)]),
    );
    expectListed(found, [6.712e-5, 3.784e-6, 6.006e-9]);
  });

  test("the exponential scheme keeps order 4 with decay and a source, and on a ring", async () => {
    const forced = manufactured(1, { velocity: 2, diffusivity: 0.5, diffusivitySlope: 0, reaction: "(x - 3*u)/2" });
    for (const each of [forced, ringWave])
      expectWithin(orderOf(await study(each, exponential, [160, 320], (h) => h)), 4, 0.1);
  });

  // The source cancels the convection exactly, so all that moves the polynomial is the derivative's error.
  test.each([0, 1, 2, 3, 4, 5, 6])("T5: the compact derivative is exact for x^%d", async (power) => {
    const source = power ? `${power} * x^${power - 1}` : 0;
    const steady = problem(`x^${power}`, [0, 1], 0.01, { velocity: 1, source });
    expect(norms.largest(await errors(steady, "compact-6-rk6", 20, 0.01)) / 0.01).toBeLessThan(1e-11);
  });

  const uniform = problem("1/(1 + t^2)", [0, 1], 2, { reaction: "-2*t*u^2", boundaries: "periodic" });
  const inTime = (scheme, counts) =>
    inTurn(counts, async (steps) => norms.largest(await errors(uniform, scheme, 6, 2 / steps)));

  test("T5: Huta's method has order 6, and Heun's order 2", async () => {
    const found = await inTime("compact-6-rk6", [10, 20, 40]);
    expectListed(found, [8.66e-7, 1.121e-8, 1.591e-10]);
    expectWithin(orderOf(found), 6, 0.2);
    expectWithin(orderOf(await inTime("compact-6-heun", [40, 80])), 2, 0.1);
  });

  test.each(["compact-6-heun", "compact-6-rk6"])("T6: Burgers' equation by %s", async (scheme) => {
    const found = await study(coleHopf, scheme, [15, 30, 60], () => 1e-4, norms.mean);
    expectListed(found, [2.545e-7, 2.623e-9, 2.81e-11]);
    expect(orderOf(found)).toBeGreaterThan(6);
  });

  test("the compact derivative has order 6 on a ring", async () => {
    expectWithin(orderOf(await study(ringWave, "compact-6-rk6", [16, 32], () => 0.01)), 6, 0.1);
  });

  test("T7: Burgers' equation from a sine", async () => {
    const { scene } = problem("sin(pi*x)", [0, 1], 0.2, { velocity: "u", diffusivity: 0.1 });
    const found = await study(
      { scene, exact: burgersFromSine(0.1) },
      "compact-6-heun",
      [15, 30, 60],
      () => 1e-5,
      norms.root,
    );
    expectListed(found, [1.4546e-4, 3.9653e-6, 2.2119e-8]);
  });

  test("T8: Burgers' equation with moving ends", async () => {
    const moving = problem("0.001*(x + tan(x/(2 + 0.002*t)))/(1 + 0.001*t)", [0.5, 1.5], 0.1, {
      velocity: "u",
      diffusivity: 1e-3,
    });
    const found = await study(moving, "compact-6-rk6", [15, 30], () => 1e-3, norms.root);
    expectListed(
      found.map((it) => it * 1e13),
      [3.17, 0.13],
      0.1,
    );
  });
});

describe("Nwaigwe", () => {
  const integral = (all, h) => Math.sqrt(h) * norms.root(all);
  const run = (case_, grids = [16, 32, 64]) => study(case_, "nwaigwe", grids, (h) => (h * h) / 2, integral);
  const fading = { velocity: "u", reaction: "-u*exp(-x^2*t)" };
  const third = manufactured(0, { ...fading, diffusivity: "exp(-u)", diffusivitySlope: "-exp(-u)" });

  test.each([
    [
      "W1",
      manufactured(1, { velocity: "u", diffusivity: "exp(-u)", diffusivitySlope: "-exp(-u)", reaction: "u^3" }),
      [1.402e-2, 3.585e-3, 9.024e-4],
    ],
    [
      "W2",
      manufactured(0, { ...fading, diffusivity: "exp(-u^2)", diffusivitySlope: "-2*u*exp(-u^2)" }),
      [2.529e-4, 6.282e-5, 1.568e-5],
    ],
    ["W3", third, [5.501e-4, 1.366e-4, 3.409e-5]],
    ["W4", gaussian(1e4, [0, 1], 1), [1.183e-9, 2.956e-10, 7.388e-11]],
    [
      "W6",
      problem("1 + cos(x + 5*t)", [0, 1], 1, {
        velocity: "u",
        reaction: "-u^2*sin(x + 5*t)",
        source: "sin(x + 5*t) * ((1 + cos(x + 5*t))^2 - 6 - cos(x + 5*t))",
      }),
      [6.3035e-3, 1.7937e-3, 4.7171e-4],
    ],
  ])("%s: second order in space", async (_, case_, listed) => {
    const found = await run(case_);
    expectListed(found, listed);
    expectWithin(orderOf(found), 2, 0.1);
  });

  test("W5: pure convection", async () => {
    expectListed(await run(problem("sin(x + 5*t)", [0, 1], 1, { velocity: -5 }), [32]), [1.6101e-4]);
  });

  test("W7: a growing sine", async () => {
    const [u, slope] = ["(exp(t)*sin(2*x))", "(2*exp(t)*cos(2*x))"];
    const source = `${u} - sqrt(${u} + 4)*${slope} - 2*${u}*${slope}^2 + 4*${u}*(${u}^2 + 1)`;
    const growing = problem(u, [-Math.PI, Math.PI], 0.5, { velocity: "-sqrt(u + 4)", diffusivity: "u^2 + 1", source });
    expectListed(await run(growing, [40, 80, 160]), [4.895e-2, 1.261e-2, 3.166e-3]);
  });

  test("W8: first order in time", async () => {
    const found = await inTurn([0.1, 0.025, 0.00625], async (step) =>
      integral(await errors(third, "nwaigwe", 160, step), 1 / 160),
    );
    expectListed(found, [5.87e-3, 1.386e-3, 3.367e-4]);
    expectWithin(orderOf(found, 4), 1, 0.05);
  });

  test.each([
    [0, 5e-5, 1.276],
    [0.005, 5e-5, 1],
    [0.005, 0.05, 1.137],
  ])("W9: with a diffusivity of %d and a step of %d a front reaches %d", async (diffusivity, step, peak) => {
    const { scene } = problem("x <= 0.25 ? 1 : 0", [0, 1], 0.5, { velocity: 1, diffusivity });
    expectWithin(norms.largest(await errors({ scene, exact: () => 0 }, "nwaigwe", 100, step)), peak, 1e-3);
  });
});
