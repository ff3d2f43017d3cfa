import { vi } from "vitest";
import { Stepper } from "../../../src/models/electrode/line/stepper.ts";
import { Itinerary } from "../../../src/models/electrode/map/itinerary.ts";
import { dissolved, sceneOf, transfer } from "../../electrode/support.ts";

const quick = (changes) => sceneOf({ accuracy: "draft", output: { samplesPerSegment: 20 }, ...changes });
const disk = { shape: "disk", radius: 5e-6 };
const span = { from: 0.1, to: -0.1 };
const linear = { type: "linear", ...span, scanRate: 1 };
const steady = { type: "steady", ...span };
const three = { O: dissolved(1), R: dissolved(), P: dissolved() };
const dimerising = { species: three, reactions: [transfer(), { equation: "2 R -> P", forward: 100 }] };
const maps = { concentrations: { extent: 2e-5, points: 21, snapshots: 2 } };

export default {
  scenes: [
    quick({
      electrode: { shape: "plane", area: 1e-5, resistance: 10, capacitance: 1e-6, wall: 2e-5 },
      species: three,
      reactions: [transfer({ rateConstant: 1e-4, alpha: 0.4 }), { equation: "O = P", forward: 2, backward: 1 }],
      technique: { type: "cyclic", potentials: [0.1, -0.1], scanRate: 1, deposition: { potential: 0, duration: 0.1 } },
      output: { samplesPerSegment: 20, ...maps },
    }),
    quick({
      electrode: { shape: "cylinder", radius: 1e-5, length: 1e-3, diffusionLayer: 1e-5, film: 1e-6 },
      species: { O: dissolved(1), R: { diffusivity: 1e-9, phase: "film" }, A: { coverage: 1e-6 } },
      reactions: [
        transfer({ rateConstant: 1e-4, reorganisationEnergy: "0.5 eV" }),
        { equation: "O = A", equilibrium: 1e-6 },
      ],
      technique: { type: "step", from: 0.2, steps: [{ potential: -0.05, duration: 0.1 }] },
      numerics: { steps: 20, expansion: 1.3 },
      output: { times: [0.05, 0.09] },
    }),
    quick({
      electrode: { shape: "rotating-disk", radius: 1e-3, rotationRate: "20 Hz", viscosity: 1e-6 },
      technique: { type: "differential-pulse", ...span, step: 0.05, amplitude: 0.02, pulseWidth: 0.05, period: 0.2 },
      output: {},
    }),
    quick({
      electrode: { shape: "rotating-disk", radius: 1e-3, angularVelocity: "100 rad/s" },
      technique: { type: "square-wave", ...span, step: 0.05, amplitude: 0.02, frequency: 10 },
      output: {},
    }),
    quick({ technique: { type: "current", steps: [{ current: -1e-6, duration: 0.1 }] } }),
    quick({ technique: { type: "waveform", potential: "0.1 - t", duration: 0.2 } }),
    quick({
      electrode: { shape: "wall-jet", radius: 1e-3, flowRate: 1e-7, jetDiameter: 3e-4, jetConstant: 0.9 },
      technique: steady,
    }),
    quick({
      electrode: { shape: "channel", flowRate: 1e-8, height: 4e-4, width: 4e-3, length: 4e-3 },
      technique: steady,
    }),
    quick({ electrode: { ...disk, recess: 1e-6, pitch: 3e-5, count: 4 }, technique: linear }),
    quick({ electrode: { ...disk, protrusion: 1e-6 }, technique: steady }),
    quick({ technique: { ...linear, type: "staircase", step: 0.05, sampledAt: 0.5 }, output: {} }),
    quick({ electrode: disk, technique: linear, numerics: { steps: 4 } }),
    quick({ electrode: disk, technique: linear, numerics: { rings: 8, shells: 16 } }),
    quick({
      electrode: disk,
      technique: linear,
      numerics: { mesh: "expanding", spacing: 0.05, expansion: 1.5, steps: 20 },
    }),
  ],
  values: { "reactions.*.equation": "O + 2e = R" },
  // Each technique has keys of its own.
  refused: ["technique.type"],
  sound: [
    sceneOf(),
    sceneOf({ ...dimerising, output: { surface: true, ...maps } }),
    sceneOf({ electrode: disk, output: maps }),
    sceneOf({ electrode: { ...disk, recess: 5e-6 }, output: maps }),
    sceneOf({ numerics: { steps: 1000 } }),
  ],
  coarse: [
    sceneOf({ technique: { type: "linear", from: 0.4, to: -0.4, scanRate: 0.1 }, numerics: { steps: 20 } }),
    sceneOf({ accuracy: "fine", numerics: { expansion: 2 } }),
    sceneOf({ electrode: { shape: "disk", radius: 5e-5 }, numerics: { rings: 2, shells: 6 } }),
  ],
  sized: [
    sceneOf({ electrode: disk, sweep: { "technique.scanRate": { from: 1, to: 10, count: 256 } } }),
    sceneOf({ ...dimerising, sweep: { "technique.scanRate": { from: 1, to: 10, count: 16 } } }),
  ],
  /** A node costs the square of its species, for each of Newton's iterations. */
  async work(solve) {
    const [iterations, members] = [
      vi.spyOn(Stepper.prototype, "findCorrections"),
      vi.spyOn(Itinerary.prototype, "values"),
    ];
    await solve({ device: "cpu", threads: 1 });
    const inLine = iterations.mock.contexts.map((it) => it.state.length * it.mechanism.diffusing);
    const onMap = members.mock.contexts.map(({ rows, setup }) => 2 * rows * setup.rings * setup.shells);
    return [...inLine, ...onMap].reduce((a, b) => a + b);
  },
  oversized: [
    sceneOf({
      electrode: disk,
      numerics: { rings: 256, shells: 512 },
      output: { concentrations: { extent: 1e-5, points: 2, snapshots: 1000 } },
    }),
    sceneOf({
      numerics: { steps: 1e7 },
      technique: { type: "cyclic", potentials: [0.1, -0.1], scanRate: 1, cycles: 100 },
    }),
  ],
};
