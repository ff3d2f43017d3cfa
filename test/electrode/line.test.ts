/**
 * The one-dimensional acceptance cases. Their values come from closed forms, Laplace inversions, integral equations or
 * a spectral-element solution. Most are from Britz, Digital Simulation in Electrochemistry (2005).
 */
import { describe, expect, test } from "vitest";
import { expectWithin } from "../support/numbers.ts";
import { area, D, dissolved, expectRelative, F, f, micro, milli, run, stepTo, times, transfer } from "./support.ts";

const withP = { O: dissolved(1), R: dissolved(), P: dissolved() };
const slowR = { O: dissolved(1), R: dissolved(0, 2.5e-10) };
const then = (equation, forward, keys = {}) => ({ species: withP, reactions: [transfer(keys), { equation, forward }] });
const rotating = { shape: "rotating-disk", area, angularVelocity: "100 rad/s" };
const three = [0.001, 0.1, 1];

const transients = {
  "A1 Cottrell": [stepTo(-0.6, three), [-544.3602, -54.43602, -17.21418]],
  "A2 reversible, unequal D": [{ ...stepTo(0, [1]), species: slowR }, [-5.73806]],
  "A3 quasi-reversible": [
    { ...stepTo(-0.05, three), species: slowR, reactions: [transfer({ rateConstant: 1e-5, alpha: 0.3 })] },
    [-16.85781, -13.58054, -8.905349],
  ],
  "A4 double step": [
    {
      technique: {
        type: "step",
        from: 0.4,
        steps: [
          { potential: -0.6, duration: 1 },
          { potential: 0.6, duration: 1 },
        ],
      },
      output: { times: [1.01, 2] },
    },
    [155.0131, 5.041917],
  ],
  "A5 sphere": [
    { ...stepTo(-0.6, three), electrode: { shape: "sphere", radius: 1e-5 } },
    milli(-80.53102, -18.96534, -14.2879),
  ],
  "A5 hemisphere": [{ ...stepTo(-0.6, [1]), electrode: { shape: "hemisphere", radius: 1e-5 } }, milli(-14.2879 / 2)],
  "A6 cylinder": [
    { ...stepTo(-0.6, three), electrode: { shape: "cylinder", radius: 1e-5, length: 1e-3 } },
    [-3.715562, -0.5963966, -0.3236786],
  ],
  "A7 thin layer": [
    { ...stepTo(-0.6, [0.1, 1]), electrode: { shape: "plane", area, wall: 5e-5 } },
    [-54.43602, -14.38969],
  ],
  "A8 catalytic": [{ ...stepTo(-0.6, [0.1, 1]), ...then("R -> O", 10) }, [-101.3342, -96.48537]],
  "A9 fast catalytic": [{ ...stepTo(-0.6, [1]), ...then("R -> O", 1e9) }, [-964853.3]],
  "A10 Reinert-Berg": [{ ...stepTo(-0.6, [0.1, 1]), ...then("O -> P", 1) }, [-49.25575, -6.332743]],
  "A11 Birk-Perone": [{ ...stepTo(-0.6, [0.1, 1]), ...then("2 O -> P", 0.5) }, [-50.7517, -10.00155]],
  "A12 CE, from an equilibrated start": [
    {
      ...stepTo(-0.6, three),
      start: "equilibrated",
      species: { Y: dissolved(1), O: dissolved(), R: dissolved() },
      reactions: [transfer(), { equation: "Y = O", forward: 100, backward: 1000 }],
    },
    [-90.24275, -41.90347, -16.519],
  ],
  "B5 charging": [
    {
      ...stepTo(0.3, [1e-3, 3e-3]),
      electrode: { shape: "plane", area, resistance: 1000, capacitance: 1e-6 },
      species: {},
      reactions: [],
    },
    [-36.78794, -4.978707],
  ],
  "D1 Levich": [{ ...stepTo(-0.6, [5]), electrode: rotating }, [-59.86432]],
  "D2 Cochran": [{ ...stepTo(-0.6, [5]), electrode: { ...rotating, velocityProfile: "cochran" } }, [-58.04855]],
  "D3 Koutecky-Levich": [
    { ...stepTo(-0.1, [5]), electrode: rotating, reactions: [transfer({ rateConstant: 1e-5 })] },
    [-31.39845],
  ],
  "D4 rotating transient": [
    { ...stepTo(-0.7, [0.05, 0.1]), electrode: rotating, reactions: [transfer({ rateConstant: 1e-5 })] },
    [-83.1561, -66.632],
  ],
};

const linear = (from, to) => ({ type: "linear", from, to, scanRate: 0.1 });
const quick = { rateConstant: 0.01 };
/** Peak currents in µA, then peak potentials in mV. */
const voltammograms = {
  "B1 Randles-Sevcik": [{}, [-26.864525, 20.877569], [-28.492, 28.92]],
  "B2 irreversible": [
    { technique: linear(0.4, -0.8), reactions: [transfer({ rateConstant: 1e-8 })] },
    [-21.10165],
    [-471.322],
  ],
  "B4 resistive cell": [
    { electrode: { shape: "plane", area, resistance: 500, capacitance: 2e-5 }, reactions: [transfer(quick)] },
    [-28.0103, 22.0208],
    [-48.175, 45.639],
  ],
  "B6 surface couple": [{ species: { O: { coverage: 1e-6 }, R: { coverage: 0 } } }, [-0.9388444, 0.9388444], [0, 0]],
  "B8 mirror image": [
    {
      species: { O: dissolved(), R: dissolved(1) },
      reactions: [transfer({ equation: "R = O + e" })],
      technique: { type: "cyclic", potentials: [-0.4, 0.4, -0.4], scanRate: 0.1 },
    },
    [26.864525, -20.877569],
    [28.492, -28.92],
  ],
  "B9 staircase": [
    { technique: { type: "staircase", from: 0.395, to: -0.4, step: 0.005, scanRate: 0.1 } },
    [-23.14024],
    [-40],
  ],
  "C1 EC": [then("R -> P", 1), [-27.4586, 0.968656], [-24.213, 50.284]],
  "C2 fast EC": [{ ...then("R -> P", 1e6), technique: linear(0.4, -0.4) }, [-29.84267], [139.97]],
  "C4 dimerisation": [then("2 R -> P", 5, quick), [-29.1546, 1.49124], [-18.17, 55.43]],
};

const adsorbing = (reaction, sampled) => ({
  ...stepTo(0.4, sampled),
  species: { O: dissolved(1), "O(ads)": { coverage: 0 }, site: { coverage: 1e-5 } },
  reactions: [reaction],
});
const langmuir = "O + site = O(ads)";
/** Coverages in µmol/m². */
const adsorptions = {
  "E1 Henry": [
    adsorbing({ equation: "O = O(ads)", equilibrium: "1e-5 m" }, [0.01, 0.1, 1]),
    [2.764216, 5.724164, 8.294223],
  ],
  "E2 Langmuir": [
    adsorbing({ equation: langmuir, equilibrium: "5 /mM" }, [0.01, 0.1, 0.25]),
    [3.30488, 7.11836, 7.74954],
  ],
  "E3 finite rates": [
    adsorbing({ equation: langmuir, forward: "5e4 /M/s", backward: "10 /s" }, [0.01, 0.1, 0.25]),
    [2.00829, 6.48344, 7.64588],
  ],
};

describe.each([
  { accuracy: "standard", share: 1e-3, volts: 1e-4 },
  { accuracy: "fine", share: 5e-5, volts: 2e-5 },
])("at $accuracy accuracy", ({ accuracy, share, volts }) => {
  test.each(Object.entries(transients))("%s", async (_, [scene, currents]) => {
    expectRelative((await run({ ...scene, accuracy })).current, micro(...currents), share);
  });

  test.each(Object.entries(voltammograms))("%s", async (_, [scene, currents, potentials]) => {
    const { peak_current, peak_potential } = await run({ ...scene, accuracy });
    expectRelative(peak_current, micro(...currents), share);
    expectWithin(peak_potential, milli(...potentials), volts);
  });

  test.each(Object.entries(adsorptions))("%s", async (_, [scene, coverages]) => {
    expectRelative((await run({ ...scene, accuracy })).coverage.slice(0, 3), micro(...coverages), share);
  });

  test("A13 and A14, Sand's equation and a reversal", async () => {
    const technique = {
      type: "current",
      steps: [
        { current: -3e-5, duration: 0.5 },
        { current: 3e-5, duration: 0.1 },
      ],
    };
    const found = await run({ technique, accuracy, output: { times: [0.5, 0.6], surface: true } });
    expectRelative(found.surface_concentration.slice(0, 2), [0.2154872, 0.8422989], share);
    expectWithin(found.potential, milli(-33.199, 43.046), volts);
  });

  test("B1, B4 and C3 at the vertex, and B1 at half height", async () => {
    const scenes = [{}, voltammograms["B4 resistive cell"][0], then("R -> O", 1000)];
    const found = await Promise.all(scenes.map((it) => run({ ...it, accuracy })));
    expectRelative(
      found.map((it) => it.current[500]),
      micro(-8.652978, -10.78405, -964.853),
      share,
    );
    expectWithin(found[0].half_wave_potential[0], 1.093381285567 / f, volts);
  });

  test("B3, Nicholson's working curve", async () => {
    const sweep = {
      "reactions.0.rateConstant": times(Math.sqrt(Math.PI * D * f * 0.1), [0.1, 0.25, 0.5, 1, 2, 5, 20]),
    };
    const { peak_separation, peak_current } = await run({ sweep, accuracy });
    expectWithin(peak_separation, milli(215.82, 141.59, 104.49, 82.39, 70.29, 62.66, 58.74), 2 * volts);
    const reductions = peak_current.filter((_, i) => i % 2 === 0);
    expectRelative(reductions, micro(-21.8288, -23.0735, -24.2935, -25.3312, -26.0227, -26.508, -26.7728), share);
  });

  test("B7 square wave", async () => {
    const technique = { type: "square-wave", from: 0.3, to: -0.3, step: 0.005, amplitude: 0.025, frequency: 25 };
    const found = await run({ technique, accuracy });
    expectRelative(
      [found.forward_current[60], found.backward_current[60], ...found.peak_current],
      micro(-54.12158, 14.63897, -68.76054),
      share,
    );
    expectWithin(found.peak_potential, [0], volts);
  });

  test("C7 total catalysis, with a travelling front", async () => {
    const { current, potential, concentration } = await run({
      ...then("R + S -> O + P", 1e5, quick),
      species: { ...withP, S: dissolved(2) },
      technique: linear(0.4, -0.4),
      output: { samplesPerSegment: 80_000, concentrations: { extent: 2e-4, snapshots: 16 } },
      accuracy,
    });
    const peaks = [...current.keys()].filter((i) => current[i] < Math.min(-1e-5, current[i - 1], current[i + 1]));
    expectRelative(
      peaks.map((i) => current[i]),
      micro(-73.9119, -54.3621),
      share,
    );
    expectWithin(
      peaks.map((i) => potential[i]),
      milli(108.2, -18.78),
      volts,
    );
    expect(Math.min(...concentration)).toBeGreaterThan(-1e-9);
  });

  test.each([
    ["parabolic", -44.556],
    ["linear", -44.95],
  ])("F1 channel, %s", async (velocityProfile, expected) => {
    const electrode = {
      shape: "channel",
      height: 4e-4,
      width: 4e-3,
      length: 2e-3,
      flowRate: 0.05 * 4e-4 * 4e-3,
      velocityProfile,
    };
    expectRelative(
      (await run({ electrode, technique: { type: "steady", from: -0.6 }, accuracy })).current,
      micro(expected),
      share,
    );
  });
});

test.each([
  ["backward-euler", 1, "half_wave_potential"],
  ["bdf2", 2, "peak_current"],
])("C6: %s converges at order %d in %s", async (scheme, order, name) => {
  const peaks = [];
  for (const steps of [800, 1600, 3200]) peaks.push((await run({ numerics: { scheme, steps } }))[name][0]);
  expectWithin(Math.log2((peaks[0] - peaks[1]) / (peaks[1] - peaks[2])), order, 0.1);
});

test("a reversible voltammogram is within 0.01 % at standard accuracy", async () => {
  expectRelative((await run({})).peak_current[0], -0.446294694845 * F * area * Math.sqrt(f * 0.1 * D), 1e-4);
});
