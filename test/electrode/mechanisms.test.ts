/** Any mechanism in one dimension: balances, rate laws, waveforms from tables, and input at the extremes. */
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadScene, solve } from "../../src/index.ts";
import { expectWithin, range, seeded } from "../support/numbers.ts";
import { area, cv, D, dissolved, expectRelative, F, f, run, solveScene, stepTo, times, transfer } from "./support.ts";

const withP = { O: dissolved(1), R: dissolved(), P: dissolved() };
const randlesSevcik = (scanRate, electrons = 1) =>
  -0.446294694845 * electrons * F * area * Math.sqrt(electrons * f * scanRate * D);

/** Six species that hold 0, 1 or 2 electrons, in a closed cell. Every reaction keeps count of them. */
function randomMechanism(seed) {
  const random = seeded(7919 * seed);
  const between = (low, high) => low * (high / low) ** random();
  const names = ["A", "a", "B", "b", "C", "c"];
  const holding = (electrons) => names[2 * electrons + Math.floor(2 * random())];
  const species = Object.fromEntries(
    names.map((it, i) => [it, dissolved(i < 2 ? between(0.1, 3) : 0, between(3e-10, 3e-9))]),
  );
  const transfers = ["A + e = B", "b + e = C", "a + 2e = c"].map((equation) => ({
    equation,
    potential: 0.4 * (random() - 0.5),
    ...(random() < 0.6 && { rateConstant: between(1e-6, 1e-2), alpha: 0.3 + 0.4 * random() }),
  }));
  const equations = ["A = a", "B = b", "C = c", `2 ${holding(1)} = ${holding(0)} + ${holding(2)}`, "B + a = A + b"];
  const chemistry = equations
    .filter(() => random() < 0.6)
    .map((equation) => ({ equation, forward: between(0.1, 1e5), backward: between(0.1, 1e3) }));
  return { species, reactions: [...transfers, ...chemistry] };
}

test.each(range(10, (i) => i + 1))("C5: charge and matter balance in random mechanism %d", async (seed) => {
  const [wall, points] = [4e-5, 401];
  const scene = randomMechanism(seed);
  const { charge, concentration, current, time } = await run({
    ...scene,
    electrode: { shape: "plane", area, wall },
    technique: { type: "cyclic", potentials: [0.6, -0.6, -0.1], scanRate: 1 },
    output: { samplesPerSegment: 4000, concentrations: { extent: wall, points } },
  });
  const integral = (y, x) => y.slice(1).reduce((sum, it, i) => sum + ((it + y[i]) * (x(i + 1) - x(i))) / 2, 0);
  const moles = range(
    6,
    (s) => area * integral(concentration.slice(s * points, (s + 1) * points), (i) => (i * wall) / (points - 1)),
  );
  const stored = moles.reduce((sum, it, s) => sum + Math.floor(s / 2) * it, 0);
  expectRelative([charge.at(-1), integral(current, (i) => time[i])], [-F * stored, -F * stored], 1e-3);
  expectRelative(
    moles.reduce((a, b) => a + b),
    area * wall * (scene.species.A.concentration + scene.species.a.concentration),
    1e-3,
  );
});

describe("Marcus-Hush-Chidsey", () => {
  const electronvolts = (L) => `${L / f} eV`;
  function integral(L, p) {
    const xs = range(40_001, (i) => -200 + i / 100);
    return xs.reduce((sum, x) => sum + Math.exp(-((x - L - p) ** 2) / (4 * L)) / (1 + Math.exp(x)), 0);
  }

  test.each([
    [5, -3],
    [20, -10],
    [20, -45],
    [20, 6],
    [0.5, 2],
  ])("rates follow the quadrature at L = %d, p = %d", async (L, p) => {
    // At first a surface couple of equal parts gives F A Γ (kb − kf).
    const { current } = await run({
      species: { O: { coverage: 1e-6 }, R: { coverage: 1e-6 } },
      reactions: [transfer({ rateConstant: 1, reorganisationEnergy: electronvolts(L) })],
      ...stepTo(p / f, [1e-10]),
    });
    expectRelative(current, (F * area * 1e-6 * Math.expm1(p) * integral(L, p)) / integral(L, 0), 1e-5);
  });

  test("a large reorganisation energy gives Butler-Volmer with α = 0.5, and a small one does not", async () => {
    const on = (keys) => run({ reactions: [transfer({ rateConstant: 1e-5, ...keys })] });
    const [plain, large, small] = [
      await on({}),
      await on({ reorganisationEnergy: electronvolts(2e4) }),
      await on({ reorganisationEnergy: "0.1 eV" }),
    ];
    expectRelative(large.current, plain.current, 2e-4, plain.peak_current[0]);
    expect(small.peak_current[0] / plain.peak_current[0]).toBeLessThan(0.9);
  });
});

describe("extreme input", () => {
  test.each([1e-6, 1e6])("±5 V at %d V/s", async (scanRate) => {
    const found = await run({
      technique: { ...cv, potentials: [5, -5, 5], scanRate },
      reactions: [transfer({ equation: "O + 2e = R" })],
    });
    expect(found.current.every(Number.isFinite)).toBe(true);
    expectRelative(found.peak_current[0], randlesSevcik(scanRate, 2), 1e-3);
    expectWithin(found.peak_potential[0], -1.108949 / (2 * f), 1e-4);
  });

  test.each([1e-6, 1e6])("an irreversible wave far from its formal potential, at %d V/s", async (scanRate) => {
    const found = await run({
      technique: { ...cv, potentials: [5, -5, 5], scanRate },
      reactions: [transfer({ equation: "O + e -> R", rateConstant: 1e-20 })],
    });
    const reach = Math.sqrt(0.5 * f * scanRate * D);
    expectRelative(found.peak_current[0], -0.49576286 * F * area * reach, 1e-3);
    expectWithin(found.peak_potential[0], (-0.780384 - Math.log(reach / 1e-20)) / (0.5 * f), 1e-4);
  });

  test.each([1e-6, 1e6])("catalysis at 1e10 /s and %d V/s", async (scanRate) => {
    const found = await run({
      technique: { ...cv, potentials: [5, -5, 5], scanRate },
      reactions: [transfer(), { equation: "R -> O", forward: 1e10 }],
    });
    expectRelative(found.current[500], -F * area * Math.sqrt(D * 1e10), 1e-3);
  });

  test("a following equilibrium at 1e10 /s shifts a wave of 1 µV/s by ln(1 + K)", async () => {
    const reactions = [transfer(), { equation: "R = P", forward: 1e10, equilibrium: 9 }];
    const found = await run({ species: withP, reactions, technique: { ...cv, scanRate: 1e-6 } });
    expectRelative(found.peak_current[0], randlesSevcik(1e-6), 1e-3);
    expectWithin(found.peak_potential[0], (Math.log(10) - 1.108949) / f, 1e-4);
  });

  test("a following reaction at 1e10 /s and 1 µV/s gives the kinetic limit", async () => {
    const found = await run({
      species: withP,
      reactions: [transfer(), { equation: "R -> P", forward: 1e10 }],
      technique: { type: "linear", from: 1, to: 0, scanRate: 1e-6 },
    });
    expectRelative(found.peak_current[0], (randlesSevcik(1e-6) * 0.49576286) / 0.44629469, 1e-3);
    expectWithin(found.peak_potential[0], (Math.log(1e10 / (f * 1e-6)) / 2 - 0.780384) / f, 1e-4);
  });

  test("a jump of 10 V through a resistance is at first Ohm's law, and later Cottrell's", async () => {
    const technique = { type: "step", from: 5, steps: [{ potential: -5, duration: 100 }] };
    const { current } = await run({
      electrode: { shape: "plane", area, resistance: 1e4 },
      technique,
      output: { times: [5e-4, 100] },
    });
    expectRelative(current[0], -5e-4, 0.01);
    expectRelative(current[1], -F * area * Math.sqrt(D / (Math.PI * 100)), 1e-3);
  });
});

test("a controlled current past the transition time fails with that time", async () => {
  const { failures } = await solveScene({ technique: { type: "current", steps: [{ current: -3e-5, duration: 1 }] } });
  expect(failures[0].reason).toMatch(/transition time is reached at 0\.812\d s/);
});

test("a second couple takes over a controlled current, for three times as long", async () => {
  const { potential } = await run({
    species: withP,
    reactions: [transfer(), { equation: "R + e = P", potential: -0.6 }],
    technique: { type: "current", steps: [{ current: -3e-5, duration: 2 }] },
    output: { times: times(0.8124001, [0.25, 2.25]) },
  });
  expectWithin(potential, [0, -0.6], 1e-4);
});

test("a proton-coupled wave moves by ln 10 RT/F for each unit of pH", async () => {
  const found = await run({
    species: { Q: dissolved(1e-4), "H+": dissolved(100, 9e-9), QH2: dissolved() },
    reactions: [{ equation: "Q + 2H+ + 2e- = QH2", potential: 0 }],
  });
  expectWithin(found.peak_potential[0], (-Math.LN10 - 1.108949 / 2) / f, 1e-4);
});

test("an equilibrated surface starts on its isotherm", async () => {
  const { coverage } = await run({
    ...stepTo(0.4, [1e-3]),
    start: "equilibrated",
    species: { O: dissolved(1), "O(ads)": { coverage: 0 }, site: { coverage: 1e-5 } },
    reactions: [{ equation: "O + site = O(ads)", equilibrium: 5 }],
  });
  expectRelative(coverage, times(1e-5, [5 / 6, 1 / 6]), 1e-9);
});

test("a profile is the error function", async () => {
  const { concentration } = await run({
    ...stepTo(-0.6, [0.1]),
    output: { concentrations: { extent: 4e-5, points: 5, snapshots: 4 } },
  });
  const erf = { 0.5: 0.5204999, 1: 0.8427008, 1.5: 0.9661051, 2: 0.9953223 };
  expectWithin(concentration.slice(0, 3), [0, erf[1], erf[2]], 2e-4);
  expectWithin(concentration.slice(30, 35), [0, erf[0.5], erf[1], erf[1.5], erf[2]], 2e-4);
});

describe("a waveform", () => {
  test("from a table, with a jump, follows the same steps typed out", async () => {
    const file = join(mkdtempSync(join(tmpdir(), "electrode-")), "wave.csv");
    writeFileSync(file, "time (ms),potential (mV)\n0,-600\n1000,-600\n1000,600\n1010,600\n2000,600\n");
    const { current, time } = await run({ technique: { type: "waveform", potential: { file } } });
    expectWithin(time, [1, 1.01, 2], 1e-12);
    expectRelative(current, times(1e-6, [-17.21418, 155.0131, 5.041917]), 1e-3);
  });

  test("from an expression draws the triangle of B1", async () => {
    const { current } = await run({
      technique: { type: "waveform", potential: "abs(0.8 - 0.1*t) - 0.4", duration: 16 },
    });
    expectRelative([Math.min(...current), Math.max(...current)], [-26.864525e-6, 20.877569e-6], 1e-3);
  });
});

test("scenes/ece-mechanism.yaml gives two electrons at first, and the new couple on the way back", async () => {
  const result = await solve(await loadScene("scenes/ece-mechanism.yaml"));
  const [current, potential] = [result.variable("peak_current").data, result.variable("peak_potential").data];
  const oneElectron = randlesSevcik(0.5) * 0.7;
  expect(current[0] / oneElectron).toBeGreaterThan(1.1);
  expect(current[0] / oneElectron).toBeLessThan(2);
  expectWithin(potential[1], -0.3 + 1.109 / f, 0.005);
});
