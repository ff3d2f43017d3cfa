/** The disk and band kernel against converged finite-element values, on every device. */
import { describe, expect, test } from "vitest";
import { onEachDevice } from "../support/devices.ts";
import { expectWithin } from "../support/numbers.ts";
import {
  D,
  diskLimit,
  diskStep,
  diskSweep,
  diskTime,
  dissolved,
  expectRelative,
  F,
  f,
  radius,
  run,
  stepTo,
  times,
  transfer,
} from "./support.ts";

const taus = [0.01, 0.04, 0.09, 0.25, 0.64, 1, 1.21, 2.25, 4, 6.76, 25, 100];
const stepCurrents = [9.6585, 5.2377, 3.7706, 2.6075, 1.9677, 1.7606, 1.6866, 1.4939, 1.3659, 1.2794, 1.1441, 1.0719];

/** p, the sweep's options, its ends, and the peak's height and place. */
const peaks = [
  ...[
    [0.1, 1.0132, -6.682],
    [0.3, 1.0447, -5.086],
    [1, 1.1863, -3.174],
    [2, 1.4495, -2.22],
    [3, 1.7543, -1.838],
    [4, 2.0786, -1.646],
    [6, 2.7519, -1.459],
    [8, 3.4387, -1.368],
    [10, 4.1311, -1.315],
    [150, 53.171, -1.122],
  ].map(([p, ...peak]) => [p, {}, [10, -10], ...peak]),
  ...[
    [100, 4.0502, -1.439],
    [25, 3.8823, -1.777],
    [10, 3.6736, -2.385],
    [5, 3.4952, -3.228],
    [2.5, 3.3596, -4.413],
    [1, 3.2753, -6.211],
  ].map(([K, ...peak]) => [10, { K }, [10, -20], ...peak]),
  [150, { K: 0.1 }, [0, -30], 41.737, -15.538],
  [10, { d: 4 }, [15, -15], 4.1711, -0.505],
  [10, { d: 100 }, [15, -15], 4.3333, 1.802],
  [1, { d: 0.01 }, [15, -15], 1.1758, -6.743],
];

const cycles = [
  [1, {}, [0.7571, 1.1657, 1.1154, 1.0821, 0.3236, -0.0937]],
  [100, {}, [30.247, 21.901, 15.002, 11.771, -19.513, -12.225]],
  [10, { K: 5 }, [1.7946, 3.2294, 2.4239, 1.759, -0.5852, -1.2769]],
  [1, { K: 1, alpha: 0.3, d: 0.25 }, [0.254, 0.8741, 1.051, 0.7524, -0.0411, -0.114]],
];

function oldhamZoski(theta, K) {
  const q = 1 + Math.exp(theta);
  const x = (q * Math.PI * K * Math.exp(-theta / 2)) / 4;
  return 1 / (q * (1 + ((Math.PI / x) * (2 * x + 3 * Math.PI)) / (4 * x + 3 * Math.PI ** 2)));
}

/** The scenes as the members of one, so that they share dispatches. */
const together = (scenes) => ({ ...scenes[0], members: scenes });

onEachDevice((device) => {
  const on = (scene) => run(scene, { device });
  // A software adapter would take minutes over the fine grid. Set THOROUGH=1 to run it there.
  const isThorough = process.env.THOROUGH || (device.kind === "cpu" && device.precision === "f32");
  const presets = [{ accuracy: "standard", share: 2.5e-3 }, ...(isThorough ? [{ accuracy: "fine", share: 5e-4 }] : [])];

  describe.each(presets)("at $accuracy accuracy", ({ accuracy, share }) => {
    test("A1 step", async () => {
      expectRelative((await on({ ...diskStep(taus), accuracy })).current, times(diskLimit, stepCurrents), share);
    });

    test("A5, A7 and A8 peaks", async () => {
      const found = await on({ ...together(peaks.map(([p, options, ends]) => diskSweep(ends, p, options))), accuracy });
      for (const [i, [p, , , height, theta]] of peaks.entries()) {
        expectRelative(found.peak_current[i] / diskLimit, height, share);
        if (accuracy === "fine") expectWithin(f * found.peak_potential[i], theta, p < 1 ? 0.1 : 0.03);
      }
    });

    test("A6 whole cycles", async () => {
      const scenes = cycles.map(([p, options]) => diskSweep([10, -10, 10], p, options));
      const { current, peak_current } = await on({ ...together(scenes), output: { samplesPerSegment: 4 }, accuracy });
      for (const [i, [, , expected]] of cycles.entries())
        expectRelative(current.slice(9 * i + 2, 9 * i + 8), times(diskLimit, expected), share, peak_current[2 * i]);
    });
  });

  test("A9 near-steady waves", async () => {
    const rates = [10, 1, 0.1, 0.01];
    const scenes = rates.map((K) => diskSweep([8, -25], 0.01, { K }));
    const { current, potential } = await on({ ...together(scenes), output: { samplesPerSegment: 33 } });
    const psi = times(1 / diskLimit, current);
    expectWithin(
      psi,
      potential.map((it, i) => oldhamZoski(f * it, rates[Math.floor(i / 34)])),
      0.004,
    );
    expectWithin(
      rates.map((_, i) => psi[34 * i + 12]),
      [0.9567, 0.8124, 0.3557, 0.0546],
      0.003,
    );
  });

  test("A10 band", async () => {
    const electrode = { shape: "band", width: radius, length: 1e-3 };
    const { current } = await on({ electrode, ...stepTo(-0.6, times(diskTime, [0.01, 0.1, 1, 10, 100])) });
    expectRelative(current, times(-F * D * 1e-3, [6.642, 2.784, 1.5224, 1.0096, 0.746]), 2.5e-3);
  });

  test("A11 catalytic step, in the planar limit", async () => {
    const { current } = await on({
      ...stepTo(-0.6, [1]),
      electrode: { shape: "disk", radius: 1 },
      reactions: [transfer(), { equation: "R -> O", forward: 1 }],
      accuracy: "fine",
    });
    expectRelative(current, -1.05025 * F * Math.PI * Math.sqrt(D), 5e-4);
  });

  test("cyclic reduction agrees with Thomas, in currents and in maps", async () => {
    const scene = (tridiagonal) => ({
      ...diskSweep([10, -10], 10, { K: 5, d: 0.5 }),
      numerics: { tridiagonal, rings: 6, shells: 11, steps: 20 },
      output: { concentrations: { extent: 2 * radius, points: 5, snapshots: 2 } },
      sweep: { "reactions.0.alpha": [0.3, 0.6] },
    });
    const [thomas, reduced] = [await on(scene("thomas")), await on(scene("cyclic-reduction"))];
    expectRelative(reduced.current, thomas.current, 1e-5, thomas.peak_current[0]);
    expectWithin(reduced.concentration, thomas.concentration, 1e-5);
  });

  test("cyclic reduction gives the peak of A5", async () => {
    const found = await on({ ...diskSweep([10, -2], 150), numerics: { tridiagonal: "cyclic-reduction" } });
    expectRelative(found.peak_current[0] / diskLimit, 53.171, 2.5e-3);
  });

  test("a large disk with an ECE mechanism is a plane", async () => {
    const scene = {
      species: { O: dissolved(1), R: dissolved(0, 0.7 * D), C: dissolved(), P: dissolved(0, 2 * D) },
      reactions: [
        transfer({ rateConstant: 1e-4 }),
        { equation: "R -> C", forward: 5 },
        { equation: "C + e = P", potential: 0.1 },
      ],
      technique: { type: "cyclic", potentials: [0.3, -0.2, 0.3], scanRate: 1 },
    };
    const plane = await run({ ...scene, electrode: { shape: "plane", radius: 1 } });
    const disk = await on({ ...scene, electrode: { shape: "disk", radius: 1 } });
    expectRelative(disk.current, plane.current, 2.5e-3, plane.peak_current[0]);
    expect(plane.peak_current[0]).toBeLessThan(0);
  });
});
