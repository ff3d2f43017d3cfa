/** Solution reactions, pulses and extremes at a disk, against the plane, known steady limits and exact convolutions. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectWithin, range } from "../support/numbers.ts";
import {
  cv,
  D,
  diskLimit,
  diskStep,
  diskSweep,
  diskTime,
  dissolved,
  expectRelative,
  f,
  radius,
  run,
  times,
  transfer,
} from "./support.ts";

const electrode = { shape: "disk", radius };
const withP = { O: dissolved(1), R: dissolved(0, 0.7 * D), P: dissolved() };

/** Mahon and Oldham's step response at T = Dt/a², good to 0.03 %. */
function stepResponse(T) {
  if (T < 0.7)
    return (
      (Math.PI / 4) * (1 / Math.sqrt(Math.PI * T) + 1 + Math.sqrt(T / Math.PI) / 2 - 0.12003 * T + 0.013273 * T ** 1.5)
    );
  const terms = [8 * Math.PI ** -2.5, 8.9542e-3, -2.5664e-4, -2.2312e-4, 2.7628e-5];
  return 1 + (Math.PI / 4) * terms.reduce((sum, it, k) => sum + it * T ** (-0.5 - k), 0);
}

/** The current of a reversible couple of equal diffusivities, at the end of each hold. The durations repeat. */
function afterHolds(potentials, ...durations) {
  const starts = [0];
  for (const i of potentials.keys()) starts.push(starts[i] + durations[i % durations.length]);
  const reduced = (i) => (i < 0 ? 0 : 1 / (1 + Math.exp(f * potentials[i])));
  const response = (age) => diskLimit * stepResponse(age / diskTime);
  return potentials.map((_, n) =>
    range(n + 1, (i) => (reduced(i) - reduced(i - 1)) * response(starts[n + 1] - starts[i])).reduce((a, b) => a + b),
  );
}

test.each([
  ["EC", { species: withP, reactions: [transfer(), { equation: "R -> P", forward: 20 }] }],
  ["fast EC", { species: withP, reactions: [transfer(), { equation: "R -> P", forward: 1e6 }] }],
  ["EC'", { reactions: [transfer(), { equation: "R -> O", forward: 100 }] }],
  [
    "CE",
    {
      species: withP,
      start: "equilibrated",
      reactions: [transfer(), { equation: "P = O", forward: 100, backward: 1000 }],
    },
  ],
  ["EE", { species: withP, reactions: [transfer(), { equation: "R + e = P", potential: -0.15, rateConstant: 1e-4 }] }],
  ["dimerisation", { species: withP, reactions: [transfer(), { equation: "2 R -> P", forward: 1e3 }] }],
  [
    "second-order catalysis",
    { species: { ...withP, S: dissolved(4) }, reactions: [transfer(), { equation: "R + S -> O + P", forward: 300 }] },
  ],
  ["Marcus-Hush-Chidsey", { reactions: [transfer({ rateConstant: 1e-5, reorganisationEnergy: "0.3 eV" })] }],
])("%s at a large disk is as at a plane", async (_, mechanism) => {
  const scene = { ...mechanism, technique: { ...cv, potentials: [0.3, -0.3, 0.3], scanRate: 1 } };
  const [plane, disk] = [
    await run({ ...scene, electrode: { shape: "plane", radius: 1 } }),
    await run({ ...scene, electrode: { shape: "disk", radius: 1 } }),
  ];
  expectRelative(disk.current, plane.current, 2.5e-3, plane.peak_current[0]);
  expectRelative(disk.charge, plane.charge, 2.5e-3, Math.min(...plane.charge));
});

describe("steady limits", () => {
  const steady = async (scene, tau) => (await run({ ...diskStep([tau]), ...scene })).current[0] / diskLimit;
  const catalytic = (K) => steady({ reactions: [transfer(), { equation: "R -> O", forward: K / diskTime }] }, 100 / K);

  // The catalytic limit is s times the Laplace transform of the step response, at s = K. These are its two series.
  test("slow catalysis", async () =>
    expectRelative(await catalytic(0.01), 1 + (2 / Math.PI) * 0.1 + (4 / Math.PI ** 2 - 1 / 3) * 0.01, 2.5e-3));
  test.each([1e2, 1e4, 2.5e8])("fast catalysis, K = %d", async (K) => {
    expectRelative(await catalytic(K), (Math.PI / 4) * (Math.sqrt(K) + 1 + 1 / (4 * Math.sqrt(K))), 2.5e-3);
  });

  test("a fast ECE reaction gives two electrons", async () => {
    const species = { O: dissolved(1), R: dissolved(), C: dissolved(), P: dissolved() };
    const reactions = [
      transfer(),
      { equation: "R -> C", forward: 1e7 / diskTime },
      { equation: "C + e = P", potential: 0.1 },
    ];
    expectRelative(await steady({ species, reactions }, 4), 2 * stepResponse(1), 2.5e-3);
  });

  test("the map is Saito's field", async () => {
    const { concentration } = await run({
      ...diskStep([4e8]),
      output: { concentrations: { extent: 3 * radius, points: 7 } },
    });
    const saito = range(49, (k) => {
      const [z, r] = [Math.floor(k / 7) / 2, (k % 7) / 2];
      return 1 - (2 / Math.PI) * Math.asin(Math.min(2 / (Math.hypot(r + 1, z) + Math.hypot(r - 1, z)), 1));
    });
    expectWithin(concentration, [...saito, ...saito.map((it) => 1 - it)], 2.5e-3);
  });
});

describe.each([1e-3, 1, 1e3])("with holds of %d a²/D", (length) => {
  const duration = length * diskTime;
  const span = { from: 0.09, to: -0.09, step: 0.06 };

  test("a staircase is a sum of step responses", async () => {
    const found = await run({ electrode, technique: { type: "staircase", ...span, scanRate: span.step / duration } });
    expectRelative(found.current, afterHolds(found.potential, duration), 2.5e-3, found.peak_current[0]);
  });

  test("so is a square wave", async () => {
    const found = await run({
      electrode,
      technique: { type: "square-wave", ...span, amplitude: 0.05, frequency: 0.5 / duration },
    });
    const expected = afterHolds(
      found.potential.flatMap((it) => [it - 0.05, it + 0.05]),
      duration,
    );
    expectRelative(
      found.forward_current.flatMap((it, i) => [it, found.backward_current[i]]),
      expected,
      2.5e-3,
      found.peak_current[0],
    );
  });

  test("so are differential pulses", async () => {
    const pulses = { amplitude: 0.05, pulseWidth: duration, period: 5 * duration };
    const found = await run({ electrode, technique: { type: "differential-pulse", ...span, ...pulses } });
    const holds = found.potential.flatMap((it) => [it, it - 0.05]);
    const currents = found.backward_current.flatMap((it, i) => [it, found.forward_current[i]]);
    expectRelative(currents, afterHolds(holds, 4 * duration, duration), 2.5e-3, Math.min(...currents));
  });

  test("so is a staircase that strips what a deposition made", async () => {
    const technique = { type: "staircase", from: -0.09, to: 0.09, step: 0.06, scanRate: 0.06 / duration };
    const found = await run({
      electrode,
      technique: { ...technique, deposition: { potential: -0.4, duration: 20 * duration } },
    });
    const expected = afterHolds([-0.4, ...found.potential], 20 * duration, ...found.potential.map(() => duration));
    expectRelative(found.current, expected.slice(1), 2.5e-3, Math.max(...expected.map(Math.abs)));
  });

  test("so is a table of jumps", async () => {
    const holds = [0.02, -0.07, 0.05, -0.2];
    const rows = holds.flatMap((it, i) => [`${i * duration},${it}`, `${(i + 1) * duration},${it}`]);
    const file = join(mkdtempSync(join(tmpdir(), "skindepth-test-")), "jumps.csv");
    writeFileSync(file, ["time (s),potential (V)", ...rows].join("\n"));
    const found = await run({ electrode, technique: { type: "waveform", potential: { file } } });
    rmSync(dirname(file), { recursive: true });
    const expected = afterHolds(holds, duration);
    expectRelative(found.current, expected, 2.5e-3, Math.min(...expected));
  });
});

test("pulses at a wide band are as at a plane", async () => {
  const technique = {
    type: "differential-pulse",
    from: 0.1,
    to: -0.1,
    step: 0.02,
    amplitude: 0.05,
    pulseWidth: 0.05,
    period: 0.5,
  };
  const plane = await run({ technique, electrode: { shape: "plane", area: 1 } });
  const band = await run({ technique, electrode: { shape: "band", width: 1, length: 1 } });
  expectRelative(band.difference_current, plane.difference_current, 2.5e-3, plane.peak_current[0]);
});

test("a sweep that starts on the wave begins with the step response", async () => {
  const { current } = await run({ ...diskSweep([-15, -20], 3), output: { samplesPerSegment: 50 } });
  expectRelative(
    current.slice(1),
    range(50, (i) => diskLimit * stepResponse((0.1 * (i + 1)) / 9)),
    2.5e-3,
  );
});

test("±5 V from 1 µV/s to 1 MV/s, in f32", async () => {
  const scanRates = [1e-6, 1e6];
  const found = await run({
    electrode,
    technique: { ...cv, potentials: [5, -5] },
    reactions: [transfer({ rateConstant: 1e4 })],
    sweep: { "technique.scanRate": scanRates },
  });
  expect(found.current.every(Number.isFinite)).toBe(true);
  // Aoki's formula for the peak, which is good to 0.2 %.
  const aoki = (p) => 0.34 * Math.exp(-0.66 * p) + 0.66 - 0.13 * Math.exp(-11 / p) + 0.351 * p;
  const expected = scanRates.map((it) => aoki(Math.sqrt(f * it * diskTime)));
  expectRelative(found.peak_current, times(diskLimit, expected), 4.5e-3);
});

test("a double layer adds C dE/dt", async () => {
  const [bare, charged] = [await run({ electrode }), await run({ electrode: { ...electrode, capacitance: 1e-9 } })];
  expectWithin(
    [100, 600].map((i) => charged.current[i] - bare.current[i]),
    [-1e-10, 1e-10],
    1e-15,
  );
});
