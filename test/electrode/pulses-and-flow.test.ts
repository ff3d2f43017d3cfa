/** Square-wave, stripping and wall-jet cases after Brookes, Ball and Compton, against converged values. */
import { expect, test } from "vitest";
import { loadScene, solve } from "../../src/index.ts";
import { expectWithin } from "../support/numbers.ts";
import { area, D, dissolved, expectRelative, F, f, run, stepTo, transfer } from "./support.ts";

const normalised = (current, frequency, electrons, diffusivity) =>
  (current * Math.sqrt(Math.PI / frequency)) / (electrons * F * area * Math.sqrt(diffusivity));

/** The top of the parabola through the largest sample and its neighbours. */
function vertex(x, y) {
  const i = y.indexOf(Math.max(...y));
  return x[i] + ((x[i + 1] - x[i]) * (y[i - 1] - y[i + 1])) / (2 * (y[i - 1] - 2 * y[i] + y[i + 1]));
}

test.each([
  [undefined, 0.5, 200, 1.3125, 0.5, 125.8],
  [2.23607e-2, 0.5, 200, 1.189, 6.2, 128.9],
  [7.07107e-3, 0.5, 200, 0.8293, 19.9, 144.8],
  [2.23607e-4, 0.5, 200, 0.4206, 187.5, 177.5],
  [2.23607e-3, 0.3, 200, 0.2845, 87.2, 307.6],
  [7.07107e-3, 0.5, 5, 0.9508, 50.9, 182.3],
  [1, 0.5, 1, 5.755, 1.9, 126.3],
])("A12 square wave: k0 = %s cm/s, β = %d, layer %d µm", async (k0, beta, layer, height, position, width) => {
  const found = await run({
    electrode: { shape: "plane", area, diffusionLayer: `${layer} um` },
    species: { O: dissolved(), R: dissolved(1) },
    reactions: [transfer(k0 && { rateConstant: `${k0} cm/s`, alpha: 1 - beta })],
    technique: { type: "square-wave", from: -0.5, to: 0.49, step: 0.01, amplitude: 0.05, frequency: 50 },
  });
  expectRelative(normalised(found.peak_current[0], 50, 1, D), height, 1e-3);
  expectWithin(
    [vertex(found.potential, found.difference_current), ...found.peak_width],
    [position / 1000, width / 1000],
    1e-3,
  );
});

function stripping(film, layer, frequency) {
  return run({
    electrode: { shape: "plane", area, film, diffusionLayer: `${layer} um` },
    species: { O: dissolved(), R: { ...dissolved(1, 2e-9), phase: "film" } },
    reactions: [transfer({ equation: "O + 2e = R" })],
    technique: { type: "square-wave", from: -0.3, to: 0.095, step: 0.005, amplitude: 0.025, frequency },
  });
}

test.each([
  [500, 200, 0.016604, -65, -1],
  [10, 200, 0.016418, -65, -1],
  [5, 200, 0.014093, -65, -1],
  [3, 200, 0.010332, -70, -1],
  [2, 200, 0.010234, -75, 1],
  [1, 200, 0.011998, -80, 1],
  [1, 2000, 0.03382, -55, -1],
])("A13 stripping: layer %d µm, %d Hz", async (layer, frequency, height, position, sign) => {
  const found = await stripping(1e-7, layer, frequency);
  expectRelative(normalised(found.peak_current[0], frequency, 2, 2e-9), height, 2e-3);
  expectWithin(found.peak_potential, [position / 1000], 1e-9);
  expect(Math.sign(found.backward_current[found.potential.indexOf(found.peak_potential[0])])).toBe(sign);
});

test.each([
  [0.1, 0.05265],
  [1, 0.6522],
  [10, 1.3124],
])("A13 stripping from a film of Λ = %d", async (lambda, height) => {
  const found = await stripping(lambda * Math.sqrt(2e-9 / 200), 500, 200);
  expectRelative(normalised(found.peak_current[0], 200, 2, 2e-9), height, 2e-3);
});

test("stripping returns the charge that a deposition put into a film", async () => {
  const { charge } = await run({
    electrode: { shape: "plane", area, film: 1e-7, diffusionLayer: 2e-5 },
    species: { O: dissolved(1), R: { ...dissolved(), phase: "film" } },
    technique: { type: "linear", deposition: { potential: -0.8, duration: 30 }, from: -0.8, to: 0.4, scanRate: 10 },
    output: { samplesPerSegment: 4 },
  });
  // Through a layer δ, Q = F A c (D t/δ + δ/3) once the transient has died.
  expectRelative(charge[0], -F * area * ((D * 30) / 2e-5 + 2e-5 / 3), 1e-3);
  expect(charge[4] / charge[0]).toBeLessThan(0.99);
});

test("a mercury drop empties as a sphere does", async () => {
  const [radius, sampled] = [2e-5, [0.01, 0.05, 0.1]];
  const { current } = await run({
    electrode: { shape: "sphere", radius, film: radius },
    species: { O: dissolved(), R: { ...dissolved(1), phase: "film" } },
    ...stepTo(0.8, sampled),
  });
  const modes = (t) =>
    Array.from({ length: 40 }, (_, n) => Math.exp((-(((n + 1) * Math.PI) ** 2) * D * t) / radius ** 2));
  expectRelative(
    current,
    sampled.map((t) => 8 * Math.PI * F * D * radius * modes(t).reduce((a, b) => a + b)),
    1e-3,
  );
});

test("differential pulses are a sum of Cottrell responses", async () => {
  const technique = {
    type: "differential-pulse",
    from: 0.2,
    to: -0.2,
    step: 0.02,
    amplitude: 0.05,
    pulseWidth: 0.05,
    period: 0.5,
  };
  const found = await run({ technique });
  const jumps = found.potential.flatMap((it, k) => [
    [0.5 * k, it],
    [0.5 * k + 0.45, it - 0.05],
  ]);
  const reduced = (i) => (i < 0 ? 0 : 1 / (1 + Math.exp(f * jumps[i][1])));
  const currentAt = (t) =>
    jumps.reduce(
      (sum, [start], i) =>
        start < t - 1e-9
          ? sum - F * area * (reduced(i) - reduced(i - 1)) * Math.sqrt(D / (Math.PI * (t - start)))
          : sum,
      0,
    );
  expectRelative(
    found.difference_current,
    found.time.map((t) => currentAt(t) - currentAt(t - 0.05)),
    1e-3,
    found.peak_current[0],
  );
});

const jet = {
  shape: "wall-jet",
  radius: "0.4025 cm",
  jetDiameter: "0.0345 cm",
  flowRate: "0.01 cm^3/s",
  viscosity: "0.0089 cm^2/s",
};
const inJet = (concentration = 0) => dissolved(concentration, 3.2e-10);
const limiting = { type: "steady", from: -0.8 };

test("A14 wall-jet current, and a Nernstian wave", async () => {
  const scene = { electrode: jet, species: { O: inJet(1), R: inJet() } };
  expectRelative((await run({ ...scene, technique: limiting })).current, -18.531e-6, 1e-3);
  const wave = await run({
    ...scene,
    technique: { type: "steady", from: 0.3, to: -0.3 },
    output: { samplesPerSegment: 12 },
  });
  expectWithin(
    wave.effective_electrons,
    wave.potential.map((it) => 1 / (1 + Math.exp(f * it))),
    1e-4,
  );
  expectWithin(wave.half_wave_potential, [0], 1e-4);
});

test.each([
  ["ECE", { equation: "C + e = P", potential: 0 }, [1.0049, 1.0462, 1.3008, 1.6721, 1.86, 1.0875, 1.4298, 1.7449]],
  [
    "DISP1",
    { equation: "R + C -> O + P", forward: 1e11 },
    [1.0049, 1.0456, 1.2785, 1.6222, 1.83, 1.0853, 1.391, 1.6999],
  ],
])("A15 effective electrons of %s", async (_, last, expected) => {
  const found = await run({
    electrode: jet,
    species: { O: inJet(1), R: inJet(), C: inJet(), P: inJet() },
    reactions: [transfer(), { equation: "R -> C", forward: 1 }, last],
    technique: limiting,
    // In this cell κ at the rim is 200.4 s times the rate constant.
    sweep: { "reactions.1.forward": [0.1, 1, 10, 100, 1000, 2.004, 20.04, 200.4].map((it) => it / 200.4) },
  });
  expectWithin(found.effective_electrons, expected, 1e-3);
});

test("scenes/square-wave.yaml is the sixth row of A12", async () => {
  const result = await solve(await loadScene("scenes/square-wave.yaml"));
  const [forward, backward, difference] = ["forward", "backward", "difference"].map(
    (it) => result.variable(`${it}_current`).data,
  );
  expectRelative(normalised(Math.max(...difference), 50, 1, D) * (area / 1e-4), 0.9508, 1e-3);
  expectWithin(
    difference,
    forward.map((it, i) => it - backward[i]),
    0,
  );
});
