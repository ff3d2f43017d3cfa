/** With no numerics given, a result meets its accuracy. The flux-limited scheme also keeps its bounds and its total. */
import { afterAll, describe, expect, test } from "vitest";
import { openDevice } from "../../src/device/open.ts";
import { loadScene, solve } from "../../src/index.ts";
import { erfc } from "../../src/numerics/error-function.ts";
import { errorsOf, inTurn, largestError, norms, orderOf, solved } from "../support/line.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { burgersFromSine, gaussian, manufactured, ogataBanks, problem, ringWave } from "./problems.ts";

const device = await openDevice({ device: "cpu", precision: "f64", threads: 1 });
afterAll(() => device.close());

const day = 86_400;
const line = { model: "transport", domain: { x: [0, 1] }, time: { duration: 1 } };
const chosen = async (scene, options) => {
  const result = await solved(scene, "cpu", { threads: 1, ...options });
  expect(result.warnings).toEqual([]);
  return result;
};

describe("the shipped scenes", () => {
  const run = async (name, options) =>
    solve(await loadScene(`scenes/${name}.yaml`), { device: "cpu", threads: 1, ...options });

  test("pollutant-front follows Ogata and Banks, and says how closely", async () => {
    const result = await run("pollutant-front");
    expect(result.variable("value").dimensions).toEqual(["time", "x"]);
    const error = largestError(result, "value", ogataBanks(0.5 / day, 0.05 / day, 0.01155 / day));
    expect(error).toBeLessThan(1e-3);
    expect(error).toBeLessThan(result.variable("error_estimate").data[0]);
    expect(result.warnings).toEqual([]);
  });

  test("burgers follows the Cole-Hopf solution", async () => {
    const result = await run("burgers");
    expect([result.warnings, result.failures]).toEqual([[], []]);
    for (const [member, nu] of result.dimensions.diffusivity.values.entries()) {
      // Below this the series cancels beyond what f64 holds.
      if (nu < 0.02) continue;
      const exact = burgersFromSine(nu);
      for (const [time, t] of result.dimensions.time.values.entries())
        expectWithin(
          result.select("value", { diffusivity: member, time }).data,
          result.dimensions.x.values.map((x) => exact(x, t)),
          1e-3,
        );
    }
  });

  test("radiating-layer has the heat flow of a plate under suction", async () => {
    const result = await run("radiating-layer");
    expect([result.warnings, result.failures]).toEqual([[], []]);
    for (const [member, rd] of result.dimensions.parameters_radiation.values.entries()) {
      const theta = ogataBanks(-0.5, (1 + (4 * rd) / 3) / 0.71);
      const at = { parameters_radiation: member, time: result.dimensions.time.values.length - 1 };
      expectWithin(
        result.select("second_value", at).data,
        result.dimensions.x.values.map((x) => theta(x, 1)),
        1e-3,
      );
      expectWithin(result.select("second_gradient_x_min", at).data, [(theta(1e-4, 1) - theta(-1e-4, 1)) / 2e-4], 2e-3);
    }
  });
});

describe("chosen numerics", () => {
  const front = ogataBanks(1, 0.01);
  const inflow = { ...line, domain: { x: [0, 2] }, velocity: 1, diffusivity: 0.01 };
  const nonlinear = manufactured(1, {
    velocity: "u",
    diffusivity: "exp(-u)",
    diffusivitySlope: "-exp(-u)",
    reaction: "u^3",
  });
  const cases = {
    "a smooth pulse": [gaussian(0.0125, [0, 2], 2), "exponential-compact"],
    "a wave on a ring": [ringWave, "exponential-compact"],
    "nonlinear coefficients": [nonlinear, "flux-limited"],
    "an inflow that stops between steps": [
      {
        scene: { ...inflow, boundaries: { xMin: { value: "t < 0.1234 ? 1 : 0" } } },
        exact: (x, t) => (t > 0 ? front(x, t) - front(x, t - 0.1234) : Number(x === 0)),
      },
      "flux-limited",
    ],
    "a block whose edges lie between nodes": [
      {
        scene: { ...inflow, initialValue: "0.3137 < x < 0.4321", output: { times: [0.3, 1] } },
        exact: (x, t) =>
          (erfc((x - t - 0.4321) / Math.sqrt(0.04 * t)) - erfc((x - t - 0.3137) / Math.sqrt(0.04 * t))) / 2,
      },
      "flux-limited",
    ],
    "Fisher's travelling wave": [
      problem("1 / (1 + exp(x / sqrt(6) - 5 * t / 6))^2", [-20, 30], 8, { diffusivity: 1, reaction: "u * (1 - u)" }),
      "flux-limited",
    ],
    "a stiff reaction": [
      problem("cos(t + x)", [0, 1], 1, { reaction: "-1e6 * (1 + x) * (u - cos(t + x)) - sin(t + x)" }),
      "flux-limited",
    ],
    "a cycle in step with the outputs": [
      problem("exp(-sqrt(100*pi)*x) * sin(200*pi*t - sqrt(100*pi)*x)", [0, 1], 1, { diffusivity: 1 }),
      "exponential-compact",
    ],
    "a porous medium, whose diffusivity dies at its front": [
      problem("max(1 - x^2 / (6 * (t + 1)^(2/3)), 0) / (t + 1)^(1/3)", [-6, 6], 3, { diffusivity: "u" }),
      "flux-limited",
    ],
    "a small change on a large value": [
      problem("1e5 + exp(-pi^2*t) * sin(pi*x)", [0, 1], 0.1, { diffusivity: 1 }),
      "exponential-compact",
    ],
    "an early output": [
      {
        scene: { ...line, diffusivity: 0.01, boundaries: { xMin: { value: 1 } }, output: { times: [0.004, 1] } },
        exact: ogataBanks(0, 0.01),
      },
      "flux-limited",
    ],
  };

  test.each(Object.keys(cases))("%s is within 1e-3", async (name) => {
    const [{ scene, exact }, scheme] = cases[name];
    const result = await chosen(scene);
    expect(result.attributes.numerics).toContain(`scheme ${scheme}`);
    const judged = [...result.dimensions.time.values.keys()].filter((i) => result.dimensions.time.values[i] > 0);
    expect(Math.max(...judged.map((time) => norms.largest(errorsOf(result, "value", exact, time))))).toBeLessThan(1e-3);
  });

  test("fine is within 1e-4", async () => {
    const result = await chosen({
      ...inflow,
      accuracy: "fine",
      boundaries: { xMin: { value: 1 } },
      output: { times: [1] },
    });
    expect(largestError(result, "value", front)).toBeLessThan(1e-4);
  });

  test.each(["nwaigwe", "nawaz", "ftcs", "lax-wendroff", "dehghan-3", "dehghan-4", "compact-6-heun", "compact-6-rk6"])(
    "%s, named alone, gets a grid and a step",
    async (scheme) => {
      const { scene, exact } = gaussian(0.0125, [0, 2], 2);
      expect(largestError(await chosen({ ...scene, numerics: { scheme } }), "value", exact)).toBeLessThan(1e-3);
    },
  );

  test("a verification runs at twice the resolution that was reached", async () => {
    const { attributes } = await chosen(nonlinear.scene, { verify: true });
    const change = Number(/value ([^\s,]+)/.exec(attributes.verification)[1]);
    expect(change).toBeGreaterThan(0);
    expect(change).toBeLessThan(1e-3);
  });
});

describe("ends that take a flux", () => {
  // u = exp(-t) cos(x + 0.3) + x t, with what diffuses in at either end written as a loss to its surroundings.
  const solution = "(exp(-t)*cos(x + 0.3) + x*t)";
  const slope = "(t - exp(-t)*sin(x + 0.3))";
  const end = (x, sign) => ({ flux: `${sign} * ${slope} + 3 * (${solution} - u)`.replace(/\bx\b/g, x) });

  test.each([
    ["flux-limited", 1],
    ["flux-limited", -1],
    ["nwaigwe", 1],
    ["nwaigwe", -1],
  ])("%s is second order with the flow %d", async (scheme, velocity) => {
    const { scene, exact } = problem(solution, [0, 1], 0.5, {
      velocity,
      diffusivity: 1,
      source: `x + ${velocity} * ${slope}`,
      boundaries: { xMin: end(0, -1), xMax: end(1, 1) },
    });
    const errors = await inTurn([40, 80], async (cells) => {
      const step = scheme === "nwaigwe" ? 0.5 / cells ** 2 : 0.1 / cells;
      return largestError(await solved({ ...scene, numerics: { scheme, cells, step } }, device), "value", exact);
    });
    expectWithin(orderOf(errors), 2, 0.15);
  });
});

describe("the flux-limited scheme", () => {
  const limited = (scene, cells, step) =>
    solved({ ...scene, numerics: { scheme: "flux-limited", cells, step } }, device);

  test("is second order in space and time together", async () => {
    const { scene, exact } = manufactured(1, {
      velocity: "u",
      diffusivity: "exp(-u)",
      diffusivitySlope: "-exp(-u)",
      reaction: "-u^3",
    });
    const errors = await inTurn([160, 320], async (cells) =>
      largestError(await limited(scene, cells, 0.2 / cells), "value", exact),
    );
    expectWithin(orderOf(errors), 2, 0.1);
  });

  test.each([0, 1e-4, 0.005, 0.1])(
    "keeps a block on a ring within its bounds, and its total, at a diffusivity of %d",
    async (diffusivity) => {
      const block = {
        ...line,
        velocity: -1,
        diffusivity,
        initialValue: "0.2 < x < 0.5",
        boundaries: "periodic",
        output: { interval: 0.005 },
      };
      const result = await limited(block, 100, 0.005);
      const { data } = result.variable("value");
      // No implicit second-order method keeps bounds at every step (Bolley and Crouzeix), so diffusion may leave a trace.
      const slack = diffusivity > 0 ? 1e-4 : 1e-14;
      expect(data.reduce((a, b) => Math.min(a, b))).toBeGreaterThan(-slack);
      expect(data.reduce((a, b) => Math.max(a, b))).toBeLessThan(1 + slack);
      expectWithin(
        result.variable("total").data,
        range(201, () => 0.3),
        1e-8,
      );
    },
  );

  test("moves a shock at the Rankine-Hugoniot speed, and opens a fan through u = 0", async () => {
    const scene = {
      ...line,
      domain: { x: [-1, 2] },
      velocity: "u",
      initialValue: "x < 0 ? -0.5 : x < 1 ? 1 : 0",
      time: { duration: 0.8 },
      output: { times: [0.8] },
    };
    const errors = errorsOf(await limited(scene, 600, 0.002), "value", (x, t) =>
      x > 1 + t / 2 ? 0 : Math.min(Math.max(x / t, -0.5), 1),
    );
    expect(norms.largest(errors.filter((_, i) => Math.abs(i - 480) > 2))).toBeLessThan(0.02);
    expect(norms.mean(errors)).toBeLessThan(2e-3);
  });

  test("finds Welge's shock and fan under the Buckley-Leverett flux", async () => {
    const velocity = "u * (1 - u) / (u^2 + 0.5 * (1 - u)^2)^2";
    const scene = {
      ...line,
      velocity,
      boundaries: { xMin: { value: 1 } },
      time: { duration: 0.5 },
      output: { times: [0.5] },
    };
    const { data } = (await limited(scene, 400, 5e-4)).variable("value");
    // The shock has the height 1/√3 and the speed (1 + √3)/2, and behind it each value has moved at its own velocity.
    const shock = data.findIndex((it) => it < 0.3);
    expectWithin(shock / 400, (1 + Math.sqrt(3)) / 4, 0.005);
    const exactly = (x) =>
      range(4000, (i) => 1 - i / 9000).find((u) => (0.5 * u * (1 - u)) / (u * u + 0.5 * (1 - u) ** 2) ** 2 >= x);
    expectWithin(
      [0.2, 0.5, 0.65].map((x) => data[400 * x]),
      [0.2, 0.5, 0.65].map(exactly),
      5e-3,
    );
  });

  test("is chosen for a shock, and is not refined for ever on its account", async () => {
    const scene = {
      ...line,
      velocity: "u",
      initialValue: "x < 0.2",
      boundaries: { xMin: { value: 1 } },
      output: { times: [1] },
    };
    const errors = errorsOf(await chosen(scene), "value", (x) => Number(x < 0.7));
    expect(norms.largest(errors.filter((_, i) => Math.abs(i - 140) > 1))).toBeLessThan(1e-3);
  });

  test("couples two fields both ways, to second order", async () => {
    const { scene, exact } = problem("cos(3*t) * sin(2*pi*(x - t))", [0, 1], 1, {
      velocity: 1,
      reaction: "-3 * u2",
      boundaries: "periodic",
      second: { velocity: 1, reaction: "3 * u", boundaries: "periodic" },
    });
    const errors = await inTurn([100, 200], async (cells) =>
      norms.mean(errorsOf(await limited(scene, cells, 0.4 / cells), "value", exact)),
    );
    expect(orderOf(errors)).toBeGreaterThan(1.9);
  });
});
