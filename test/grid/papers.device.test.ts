/** The test problems of Askar et al. (2022), Nagy et al. (2021) and Saleh (2023). */
import { expect, test } from "vitest";
import { onEachDevice } from "../support/devices.ts";
import { expectWithin, largestDifference, range } from "../support/numbers.ts";
import { scratchFolder, shipped, solved } from "../support/scenes.ts";
import { brick, rod, slab } from "./cases.ts";
import { exactly, whittaker } from "./oracle.ts";

const inScratch = scratchFolder();

/** Four steps of 0.5 s on scenes/stiff-network.yaml, from an independent prototype in f64. */
const stageLogic = [
  [{ scheme: "upfd" }, [0.352908736, 0.307283936, 0.21956059, 0.340017742, 0.338275413, 0.860733088]],
  [{ scheme: "cne" }, [0.373418429, 0.273051711, 0.235333951, 0.260105663, 0.419382367, 0.858071785]],
  [{ scheme: "lne3" }, [0.358044488, 0.347172305, 0.237670829, 0.362793995, 0.373028676, 0.864373762]],
  [{ scheme: "cll", firstStage: 1 }, [0.360197427, 0.350205449, 0.238700822, 0.366989602, 0.373275602, 0.86391325]],
  [{ scheme: "dufort-frankel" }, [0.211245171, 0.499523527, 0.22883337, 0.474012043, 0.25467443, 0.86679648]],
  [{ scheme: "leapfrog-hopscotch" }, [0.365525602, 0.357245653, 0.236222353, 0.37376089, 0.382048519, 0.862414005]],
  [{ scheme: "shifted-s1" }, [0.268871077, 0.263376546, 0.219290071, 0.274901825, 0.288168815, 0.855727653]],
  [{ scheme: "shifted-s2" }, [0.32098495, 0.313367246, 0.22848798, 0.327438706, 0.340950305, 0.858933713]],
  [{ scheme: "shifted-s4" }, [0.36552188, 0.357245653, 0.236975594, 0.37376089, 0.385891954, 0.862414005]],
  [{ scheme: "odd-even-hopscotch" }, [-0.745025024, -0.621303841, 0.062795964, -0.638401518, -0.596190486, 0.79021023]],
  [{ scheme: "hopscotch-c4" }, [0.072709491, 0.072941495, 0.185351803, 0.068812595, 0.110535261, 0.841379976]],
  [{ scheme: "hopscotch-d6" }, [0.187174954, 0.180703683, 0.207621739, 0.185503671, 0.208179669, 0.850686058]],
  [{ scheme: "ade-alternating" }, [0.38893812, 0.395208818, 0.255372605, 0.400389033, 0.419730952, 0.869411403]],
  [{ scheme: "ade-averaged" }, [0.309834865, 0.30038626, 0.229751087, 0.312191334, 0.322862515, 0.862005619]],
  [{ scheme: "ade" }, [0.36372997, 0.356741322, 0.236880751, 0.373283409, 0.37854354, 0.863150813]],
];

onEachDevice((device) => {
  const field = async (scene, path) => (await solved(scene, device, path)).variable("temperature").data;
  const onRod = ({ scene, cells }, initialTemperature, [start, end], numerics, path) =>
    field(
      {
        ...scene,
        initialTemperature,
        time: { start, duration: end - start },
        numerics: { cells, check: false, ...numerics },
      },
      path,
    );
  const atQuarters = (values) => [1, 2, 3].map((it) => values[(it * (values.length + 1)) / 4 - 1]);

  /** The largest error of a rod whose ends and start follow an exact solution, given as a formula and as a function. */
  async function errorOn(span, spacing, formula, exact, material, [start, end], numerics) {
    const own = rod(span, spacing, (x) => formula(x, "t"), material);
    const found = await onRod(own, formula("x", `(${start})`), [start, end], numerics);
    return largestDifference(
      found,
      own.nodes.map((x) => exact(x, end)),
    );
  }

  test.each(stageLogic)("V1: the stages of %o", async (numerics, expected) => {
    const scene = shipped("stiff-network", { numerics: { ...numerics, steps: 4, check: false } });
    expectWithin(await field(scene), expected, device.precision === "f64" ? 1e-8 : 1e-5);
  });

  test("V3: convection, with the errors that Askar et al. print", async () => {
    const start = (x) => `5 * exp(${x} / 4) * (2 + sin(2 * ${x}))`;
    const own = rod([0, 5], 0.0125, start, { lossRate: 3, heating: "10 * (1 + sin(5 * x + 0.2))" });
    const initial = own.nodes.map((x) => 5 * Math.exp(x / 4) * (2 + Math.sin(2 * x)));
    // The oracle has the ends as a further loss and source of the cells beside them.
    const ends = { 0: 10, 398: 5 * Math.exp(1.25) * (2 + Math.sin(10)) };
    const network = {
      shape: own.cells,
      capacity: own.nodes.map(() => 1),
      resistanceX: own.nodes.map(() => 0.0125 ** 2),
      lossRate: own.nodes.map((_, i) => 3 + (i in ends ? 6400 : 0)),
      source: own.nodes.map((x, i) => 10 * (1 + Math.sin(5 * x + 0.2)) + 6400 * (ends[i] ?? 0)),
    };
    const exact = exactly({ network, initialTemperature: initial, time: { duration: 1.2 } });
    expectWithin(atQuarters(exact), [4.37843, 4.07819, 6.18061], 1e-5);
    for (const [convection, error] of [
      ["inside", 0.949],
      ["mixed", 0.926],
    ])
      expectWithin(
        largestDifference(await onRod(own, start("x"), [1, 2.2], { steps: 128, convection }), exact),
        error,
        0.002,
      );
  });

  test("V4: strong convection", async () => {
    const start = (x) => `exp(${x}) * (1 + sin(2 * ${x}))`;
    const own = rod([0, 5], 0.005, start, { lossRate: 100, heating: "1000 * (1 + sin(8 * x + 0.2))" });
    expectWithin(
      atQuarters(await onRod(own, start("x"), [1, 2.2], { steps: 600 })),
      [5.73221, 15.95043, 4.28227],
      2e-4,
    );
  });

  test("V4: convection and radiation", async () => {
    const start = (x) => `100 + 5 * exp(${x} / 2) * sin(${x} / 2) * (5 + sin(4 * ${x}))`;
    const own = rod([0, 6], 0.01, start, { lossRate: 10, radiationRate: 1e-7, heating: "1e4 * sin(6 * x + 0.2)^14" });
    expectWithin(
      atQuarters(await onRod(own, start("x"), [1, 1.2], { steps: 800 })),
      [171.3063, 186.5812, 209.152],
      0.04,
    );
  });

  test("V5: radiation against an exact solution", async () => {
    const material = { lossRate: 2, radiationRate: 10, heating: "10 * t^4 * exp(4 * x - 4 * t) + exp(x - t)" };
    const error = (numerics) =>
      errorOn(
        [0, 3],
        0.005,
        (x, t) => `${t} * exp(${x} - ${t})`,
        (x, t) => t * Math.exp(x - t),
        material,
        [1, 3],
        numerics,
      );
    const linearised = await error({ steps: 200 });
    expect(linearised).toBeLessThan(0.035);
    expect(await error({ steps: 2000 })).toBeLessThan(1.2e-3);
    expect((await error({ steps: 200, radiation: "pseudo-implicit" })) / linearised).toBeGreaterThan(20);
  });

  test("V6: two self-similar solutions", async () => {
    const first = (x, t) => `${x} * ${t}^(-1.5) * exp(-${x}^2 / (4 * ${t}))`;
    const second = (x, t) => `${first(x, t)} / ${t} * (1 - ${x}^2 / (6 * ${t}))`;
    const bell = (x) => x * Math.exp((-x * x) / 4);
    expect(await errorOn([-5, 5], 0.01, first, bell, {}, [0.5, 1], { steps: 2500 })).toBeLessThan(6e-5);
    const bent = (x) => bell(x) * (1 - (x * x) / 6);
    expect(await errorOn([-5, 5], 0.01, second, bent, {}, [0.5, 1], { steps: 2500 })).toBeLessThan(1.6e-4);
  });

  test.each([
    ["split", 1e-4],
    ["split-symmetric", 3e-5],
    ["linearised", 2e-4],
  ])("V7: Fisher's wave, %s", async (reaction, limit) => {
    const formula = (x, t) => `(1 + exp(${x} * sqrt(1 / 3) - 5 * ${t} / 3))^(-2)`;
    const exact = (x, t) => (1 + Math.exp(x * Math.sqrt(1 / 3) - (5 * t) / 3)) ** -2;
    const numerics = { scheme: "shifted", stages: [0, 0.5, 1], steps: 4000, reaction };
    expect(await errorOn([0, 5], 0.01, formula, exact, { fisher: 2 }, [0, 1], numerics)).toBeLessThan(limit);
  });

  test.each([
    {
      m: 2.4,
      gamma: 3.1,
      c: 5.96e-13,
      from: 0.055,
      spacing: 3e-4,
      count: 1000,
      start: 0.5,
      known: { 250: 0.02665557, 500: 0.02801701 },
      limit: 1.5e-4,
    },
    {
      m: 7.2,
      gamma: 11.4,
      c: 0.0042,
      from: 0.48,
      spacing: 5e-4,
      count: 500,
      start: 0.9,
      known: { 125: -0.02008691, 250: 0.00069728 },
      limit: 1e-4,
    },
  ])("V8: diffusivity (x/√t)^$m", async ({ m, gamma, c, from, spacing, count, start, known, limit }) => {
    const exact = (x, t) => {
      const z = (x / Math.sqrt(t)) ** (2 - m) / (2 * (m - 2));
      const W = whittaker((4 * gamma - 1) / (2 * m - 4), (m - 1) / (2 * m - 4), z);
      return c * Math.sqrt(t ** (0.5 - 2 * gamma) / x) * Math.exp(z / 2) * W;
    };
    for (const [node, value] of Object.entries(known)) expectWithin(exact(from + node * spacing, 1.5), value, 1e-8);
    const table = (x) => {
      const rows = range(1001, (i) => start + (i * (1.5 - start)) / 1000).map(
        (t) => `${t},${exact(Number(x.slice(1, -1)), t)}`,
      );
      return { file: inScratch(`${x}.csv`, `time,air\n${rows.join("\n")}`) };
    };
    const diffusivity = (x) => `(${x} / sqrt(t))^${m}`;
    const own = rod(
      [from, from + (count - 1) * spacing],
      spacing,
      table,
      { diffusivity: diffusivity("x") },
      diffusivity,
    );
    const found = await onRod(
      own,
      own.nodes.map((x) => exact(x, start)),
      [start, 1.5],
      { steps: 4000 },
    );
    expectWithin(
      found,
      own.nodes.map((x) => exact(x, 1.5)),
      limit,
    );
  });

  test.each([{ huxley: { rate: 2, threshold: 0.25 } }, { reaction: "2 * T * (1 - T) * (T - 0.25)" }])(
    "V9: Huxley's front, by %j",
    async (material) => {
      const formula = (x, t) => `1 / (1 + exp(-${x} - ${t} / 2))`;
      const exact = (x, t) => 1 / (1 + Math.exp(-x - t / 2));
      expect(await errorOn([-10, 10], 0.05, formula, exact, material, [0, 2], { steps: 400 })).toBeLessThan(5e-4);
    },
  );

  test("V10: a wall with a steel bridge", async () => {
    const foam = { conductivity: 0.023, density: 320, specificHeat: 1400 };
    const steel = { conductivity: 16.2, density: 7800, specificHeat: 840 };
    // The paper's surface coefficients reach to the cells' centres.
    const outside = (name, k, y) => ({ name, air: 313, resistance: 1 / 2 - 0.005 / k, x: [1, 1.01], y });
    const found = await field({
      model: "grid",
      domain: { x: [0, 1.01], y: [0, 1] },
      materials: { brick, foam, steel },
      regions: [
        { material: "brick" },
        { material: "foam", x: [0.5, 1] },
        { material: "steel", x: [0.5, 1], y: [0.19, 0.21] },
        outside("outside", 0.023, [0, 1]),
        outside("outside", 16.2, [0.19, 0.21]),
      ],
      boundaries: { xMin: { air: 293, resistance: 1 / 4 - 0.005 / 0.73 } },
      initialTemperature: "313 - 20 * y",
      time: { duration: 1e4 },
      numerics: { cells: [101, 100], steps: 400, check: false },
    });
    const cells = [
      [0, 0],
      [49, 19],
      [99, 19],
      [0, 99],
      [99, 99],
    ].map(([i, j]) => found[i + 101 * j]);
    expectWithin(cells, [305.95328, 309.05143, 309.16486, 294.07176, 307.57654], 4e-4);
  });

  test.each(device.kind === "cpu" ? [10, 1, 0.1] : [10, 1])(
    "F1: no increment is lost at steps of %d s",
    async (step) => {
      const { scene, exact } = slab(step);
      expectWithin(await field(scene), exact, 1e-4);
    },
  );
});
