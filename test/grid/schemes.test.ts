/** Each scheme is held to what `skindepth schemes` says of it. */
import { afterAll, describe, expect, test } from "vitest";
import { openDevice, parseScene, solve } from "../../src/index.ts";
import { catalogue } from "../../src/models/grid/schemes/catalogue.ts";
import { skindepth } from "../support/command.ts";
import { expectWithin, largestDifference, range } from "../support/numbers.ts";
import { shipped, solved } from "../support/scenes.ts";
import { randomNetwork, rod, stiffGrids } from "./cases.ts";
import { exactly } from "./oracle.ts";

const device = await openDevice({ device: "cpu", precision: "f64", threads: 1 });
afterAll(() => device.close());

const run = (scene, numerics) => solved({ ...scene, numerics: { check: false, ...numerics } }, device);
const field = async (scene, numerics) => (await run(scene, numerics)).variable("temperature").data;
const schemes = Object.entries(catalogue).map(([scheme, entry]) => ({ scheme, ...entry.make({}) }));

const mild = {
  ...randomNetwork(77, [4, 3, 3], [0.3, 0.6], [0.3, 0.6], [0.3, 0.6], [0.3, 0.6]),
  time: { duration: 0.4 },
};
const stiff = { ...randomNetwork(5, [5, 4], [1, 2], [1, 2], [1, 2]), time: { duration: 1 } };

async function measuredOrder(scene, exact, numerics, steps) {
  const [coarse, fine] = [
    await field(scene, { ...numerics, steps }),
    await field(scene, { ...numerics, steps: 2 * steps }),
  ];
  return Math.log2(largestDifference(coarse, exact) / largestDifference(fine, exact));
}

describe.each(schemes)("$scheme", ({ scheme, order, stability }) => {
  test(`has order ${order}`, async () => {
    const measured = await measuredOrder(
      mild,
      exactly(mild),
      { scheme },
      order > 2 && stability === "conditional" ? 24 : 512,
    );
    expect(measured).toBeGreaterThan(order - 0.1);
    // Scraton's correction is erratic on a grid, and only its least order is stated.
    if (scheme !== "scraton-corrected") expect(measured).toBeLessThan(order + 0.25);
  });

  test(`is ${stability}`, async () => {
    const long = (step, steps = 400) => ({
      ...stiff,
      time: { duration: steps * step },
      output: { interval: (steps * step) / 40 },
    });
    if (stability === "conditional") {
      const refusal = await run(long(1), { scheme, steps: 400 }).catch((error) => error.message);
      const longest = Number(/stable here only up to (\S+) s/.exec(refusal)[1]);
      expect(Math.max(...(await field(long(0.999 * longest), { scheme, steps: 400 })).map(Math.abs))).toBeLessThan(2);
      return;
    }
    for (const step of [0.1, 1]) {
      const values = await field(long(step, 1200), { scheme, steps: 1200 });
      const peak = (part) => Math.max(...part.map(Math.abs));
      if (stability === "positive") expect(values.every((it) => it >= 0 && it <= 1)).toBe(true);
      // A stable scheme may overshoot by far, but the overshoot levels off.
      else
        expect(peak(values.subarray(values.length / 2))).toBeLessThan(
          1.5 * peak(values.subarray(0, values.length / 2)),
        );
    }
  });
});

test("Euler's refusal gives the true limit", async () => {
  // Two cells of capacity 1 joined by a resistance of 1 have the eigenvalue 2.
  const pair = {
    model: "grid",
    network: { shape: [2], capacity: 1, resistanceX: 1 },
    initialTemperature: [0, 1],
    time: { duration: 11 },
  };
  await expect(run(pair, { scheme: "forward-euler", steps: 10 })).rejects.toThrow(
    /step of 1.1 s, but forward-euler is stable here only up to 1 s/,
  );
  await expect(run(stiffGrids.R1(), { scheme: "forward-euler", steps: 120 })).rejects.toThrow(/at least 12[78] steps/);
});

test("the command lists every scheme", () => {
  const { stdout } = skindepth("schemes");
  expect(stdout.trim().split("\n")).toHaveLength(schemes.length + 1);
  expect(stdout).toMatch(/shifted-s1 +2 +any step +yes/);
  expect(stdout).toMatch(/euler +1 +short steps +no/);
});

test("S4 is B1 at half the step, S1 is D5, and S4 conserves heat exactly", async () => {
  const s4 = await run(stiff, { scheme: "shifted-s4", steps: 6 });
  expectWithin(s4.variable("temperature").data, await field(stiff, { scheme: "hopscotch-b1", steps: 12 }), 1e-13);
  expectWithin(
    await field(stiff, { scheme: "shifted-s1", steps: 6 }),
    await field(stiff, { scheme: "hopscotch-d5", steps: 12 }),
    1e-13,
  );
  expect(s4.variable("energy_imbalance").data[0]).toBeLessThan(1e-13);
});

test.each(["leapfrog-hopscotch", "ade", "lne3", "rk4"])(
  "%s keeps its order round periodic axes, with sources",
  async (scheme) => {
    const scene = {
      ...randomNetwork(9, [4, 6], [0.3, 0.6], [0.3, 0.6], [0.3, 0.6]),
      periodic: ["x", "y"],
      time: { duration: 0.4 },
    };
    Object.assign(scene.network, { lossRate: range(24, (i) => i % 3), source: range(24, (i) => i % 5) });
    expectWithin(await measuredOrder(scene, exactly(scene), { scheme }, 64), catalogue[scheme].make({}).order, 0.15);
  },
);

describe("V2: the random stiff grids", () => {
  const known = {
    R1: {
      exact: [0.15650959, 0.42733469, 0.31379806],
      runs: [
        ["s1", 1.25e-4, 1.38e-5, 2.71e-7, 2.69e-3],
        ["s2", 1.25e-3, 4.62e-4, 7.62e-6, 5.51e-2],
        ["s3", 2.5e-4, 1.66e-5, 3.85e-7, 3.63e-3],
        ["s4", 5e-4, 8.91e-5, 1.07e-6, 1.36e-3],
      ],
    },
    R2: {
      exact: [0.1302048, 0.91647658, 0.30180081],
      runs: [
        ["s1", 1.25e-4, 1.46e-1, 5.84e-4, 6.55],
        ["s4", 1.25e-4, 4.62e-3, 9e-6, 2.59e-3],
      ],
    },
  };
  test.each(Object.keys(known))("%s", async (name) => {
    const scene = stiffGrids[name]();
    const exact = exactly(scene);
    expectWithin([exact[0], exact[5050], exact[9999]], known[name].exact, 1e-8);
    const { runs } = known[name];
    const members = runs.map(([recipe, step]) => ({ "numerics.scheme": `shifted-${recipe}`, "numerics.step": step }));
    const result = await run({ ...scene, members }, {});
    for (const [member, [, , ...expected]] of runs.entries()) {
      const errors = result.select("temperature", { member }).data.map((it, i) => Math.abs(it - exact[i]));
      const energy = errors.reduce((sum, it, i) => sum + it * scene.network.capacity[i], 0);
      const found = [Math.max(...errors), errors.reduce((a, b) => a + b) / errors.length, energy];
      expectWithin(
        found.map((it, i) => it / expected[i]),
        [1, 1, 1],
        0.05,
      );
    }
  });
});

describe("the treatments of convection and radiation", () => {
  const { scene, cells } = rod([0, 1], 0.1, () => "1", { lossRate: 2, radiationRate: 0.5, heating: 3 });
  const warm = { ...scene, initialTemperature: "1 + sin(pi * x)", time: { duration: 0.2 } };
  test.each([
    [{ convection: "mixed" }, 2],
    [{ radiation: "linearised", nonNegative: true }, 2],
    [{ implicitShare: 1 / 3 }, 1],
    ...["inside", "pseudo-implicit", "explicit", "quasi-exact"].flatMap((it) => [
      [{ convection: it }, 1],
      [{ radiation: it }, 1],
    ]),
    [{ radiation: "mixed" }, 1],
    [{ radiation: "time-average" }, 1],
    [{ radiation: "product" }, 0],
    [{ radiation: "average" }, 0],
  ])("%j has order %d", async (numerics, order) => {
    const exact = await field(warm, { cells, scheme: "rk4", steps: 400 });
    expectWithin(await measuredOrder(warm, exact, { cells, ...numerics }, 1024), order, 0.1);
  });
});

describe("step control", () => {
  test.each([
    ...["c1l2", "c1l3", "l2l3"].map((estimate) => ({ scheme: "lne3", estimate })),
    { scheme: "cll" },
    { scheme: "cll", firstStage: 1, controller: "pi" },
    { scheme: "dormand-prince", controller: "pi" },
    ...["dormand-prince", "cash-karp", "fehlberg", "england", "shampine", "scraton", "scraton-corrected"].map(
      (scheme) => ({ scheme }),
    ),
    ...["single", "halves", "extrapolated"].flatMap((doubling) =>
      ["rk4", "dormand-prince"].map((scheme) => ({ scheme, doubling })),
    ),
  ])("%j follows its tolerance", async (numerics) => {
    const [loose, tight] = await Promise.all(
      [1e-3, 1e-6].map((tolerance) => run(mild, { controller: "i", tolerance, ...numerics })),
    );
    const errors = [loose, tight].map((it) => largestDifference(it.variable("temperature").data, exactly(mild)));
    expect(errors[0]).toBeLessThan(1e-2);
    expect(errors[1]).toBeLessThan(Math.min(5e-5, errors[0] / 5));
    expect(tight.variable("steps").data[0]).toBeGreaterThan(loose.variable("steps").data[0]);
  });
});

describe("a stable but coarse step", () => {
  const cosine = (numerics, duration = 0.2) => ({
    ...shipped("cube-cooling"),
    domain: { x: [0, 1] },
    materials: { brick: { diffusivity: 1 } },
    initialTemperature: "cos(pi * x)",
    time: { duration },
    numerics,
    output: {},
  });
  const errorOf = (result) =>
    largestDifference(
      result.variable("temperature").data,
      result.dimensions.x.values.map((x) => Math.cos(Math.PI * x) * Math.exp(-0.2 * Math.PI ** 2)),
    );

  test.each([
    { cells: [400], step: 1e-3 },
    { cells: [20000], steps: 16 },
    { cells: [800], step: 1e-3, scheme: "shifted-s1" },
    { cells: [20000], step: 1e-3, scheme: "cne" },
    { cells: [1200], step: 1e-3, scheme: "cll" },
  ])("is wrong with %j, and says so", async (numerics) => {
    const result = await solve(await parseScene(cosine(numerics)), { device });
    expect(errorOf(result)).toBeGreaterThan(0.05);
    expect(result.warnings.join()).toMatch(/The step is too coarse/);
  });

  test.each([
    {},
    { cells: [200] },
    { scheme: "shifted-s1" },
    { scheme: "forward-euler" },
    { scheme: "adi" },
    { scheme: "lne3", controller: "i", estimate: "l2l3", cells: [30] },
  ])("is not chosen, with %j", async (numerics) => {
    const result = await solve(await parseScene(cosine(numerics)), { device });
    expect(errorOf(result)).toBeLessThan(2e-3);
    expect(result.warnings).toEqual([]);
  });
});

describe("a foil between a held surface and a cold slab", () => {
  const foiled = (thickness, numerics, side = "xMin") => ({
    model: "grid",
    domain: { x: [0, 0.1] },
    materials: {
      slab: { conductivity: 1, volumetricHeatCapacity: 2e6 },
      foil: { conductivity: 200, volumetricHeatCapacity: 2.4e6 },
    },
    regions: [{ material: "slab" }, { material: "foil", x: side === "xMin" ? [0, thickness] : [0.1 - thickness, 0.1] }],
    boundaries: { [side]: { temperature: 300 } },
    initialTemperature: 280,
    time: { duration: 720 },
    numerics: { cells: [120], ...numerics },
  });
  /** k ΔT / √(π D t), into a half space. */
  const flow = 20 / Math.sqrt(Math.PI * 5e-7 * 720);
  const cases = ["leapfrog-hopscotch", "shifted-s3", "dufort-frankel", "ade", "adi"].flatMap((scheme) =>
    ["xMin", "xMax"].map((side) => [scheme, side]),
  );

  test.each(cases)("rings through the given steps of %s at %s, and the run says so", async (scheme, side) => {
    const result = await solve(await parseScene(foiled(1e-7, { scheme, steps: 4096, check: false }, side)), { device });
    expect(Math.abs(result.variable("heat_flow").data[0] / flow - 1)).toBeGreaterThan(0.05);
    expect(result.warnings.join()).toMatch(/The step is too coarse/);
  });

  test.each(cases)("is damped by the chosen steps of %s at %s", async (scheme, side) => {
    const result = await solve(await parseScene(foiled(1e-4, { scheme }, side)), { device });
    expectWithin(result.variable("heat_flow").data[0] / flow, 1, 1e-3);
    expect(result.warnings).toEqual([]);
  });
});
