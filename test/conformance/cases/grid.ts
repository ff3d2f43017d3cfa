import { vi } from "vitest";
import { cellCount } from "../../../src/models/grid/body.ts";
import { Abreast } from "../../../src/models/grid/runs/abreast.ts";
import { Implicit } from "../../../src/models/grid/runs/implicit.ts";
import { March } from "../../../src/models/grid/runs/march.ts";
import { Steady } from "../../../src/models/grid/runs/steady.ts";

const brick = { conductivity: 1, volumetricHeatCapacity: 1 };
const quick = { steps: 8, check: false };
const rod = {
  model: "grid",
  accuracy: "draft",
  domain: { x: [0, 1] },
  materials: { brick },
  regions: [{ material: "brick" }],
  boundaries: { xMin: { temperature: 301 }, xMax: { air: 299, resistance: 0.5 } },
  initialTemperature: 300,
  time: { duration: 0.1 },
  output: { probes: { middle: [0.5] }, interval: 0.05 },
};
const steady = { ...rod, initialTemperature: undefined, time: { until: "steady" }, output: { probes: { a: [0.5] } } };
const reacting = (numerics) => ({
  ...rod,
  materials: {
    brick: {
      ...{ conductivity: 1, density: 2, specificHeat: 1, heating: 1, reaction: 1, fisher: 1 },
      ...{ lossRate: 1, radiationRate: 1, huxley: { rate: 1, threshold: 0.3 } },
    },
  },
  boundaries: {},
  initialTemperature: "x - 0.3",
  numerics: { cells: [4], ...quick, ...numerics },
});
const controlled = { steps: undefined, controller: "i", tolerance: 1e-6, relativeTolerance: 1e-6 };
const glowing = { air: 290, transferCoefficient: 2, flux: 1, emissivity: 0.5, surroundings: 280 };
const box = { x: [0, 1], y: [0, 1], z: [0, 1] };
const corner = { x: [0, 0.5], y: [0, 0.5], z: [0, 0.5] };
const cube = { ...rod, domain: box, output: { times: [0.1] }, numerics: { cells: [4, 4, 4], ...quick } };
const cellwise = {
  capacity: 1,
  resistanceX: 1,
  resistanceY: 1,
  resistanceZ: 1,
  source: 1,
  lossRate: 1,
  radiationRate: 1e-3,
};
const network = {
  model: "grid",
  network: { shape: [2, 2, 2], ...cellwise },
  initialTemperature: [1, 2, 3, 4, 5, 6, 7, 8],
  time: { duration: 0.1 },
  numerics: quick,
};
const inFile = { file: "a.csv", variable: "u" };
const filed = Object.keys(cellwise)
  .map((it) => `network.${it}`)
  .concat("initialTemperature");
const table = (first) => `u,v\n${[first, 2, 3, 4, 5, 6, 7, 8].map((it) => `${it},${it + 1}\n`).join("")}`;
const header = `\x93NUMPY\x01\x00\x46\x00${"{'descr': '|u1', 'fortran_order': False, 'shape': (4,), }".padEnd(69)}\n`;
const voxels = (...labels) => Uint8Array.from([...Buffer.from(header, "latin1"), ...labels]);

export default {
  scenes: [
    reacting({}),
    { ...rod, numerics: { cells: [8], mesh: "even", steps: 16 }, velocity: [1] },
    {
      ...rod,
      materials: { brick: { diffusivity: 1 } },
      boundaries: { xMin: glowing, xMax: { flux: "t" } },
      numerics: { cells: [4], step: 0.01, check: false },
    },
    steady,
    { ...cube, regions: [...rod.regions, { ...corner, name: "room", ...glowing }] },
    ...[{ temperature: 290 }, { air: 290, resistance: 1 }].map((it) => ({
      ...cube,
      regions: [...rod.regions, { ...corner, name: "room", ...it }],
    })),
    {
      ...rod,
      domain: { r: [0, 1] },
      boundaries: { rMax: { temperature: 1 } },
      regions: [...rod.regions, { r: [0, 0.25], material: "none" }],
    },
    { ...rod, regions: [{ file: "a.npy", legend: { 0: "brick", 1: "none" } }] },
    network,
    {
      ...network,
      network: { shape: [2, 2, 2], ...Object.fromEntries(Object.keys(cellwise).map((it) => [it, inFile])) },
      initialTemperature: inFile,
      time: { duration: 1e-3 },
    },
    reacting({ scheme: "shifted", stages: [0, 0.5, 1] }),
    reacting({ scheme: "theta", theta: 0.2 }),
    reacting({ scheme: "lne", iterations: 2 }),
    reacting({ scheme: "cll", firstStage: 1 }),
    reacting({ scheme: "dufort-frankel", starterSteps: 2 }),
    reacting({ scheme: "lne3", estimate: "l2l3", ...controlled }),
    reacting({ scheme: "rk4", doubling: "halves" }),
    reacting({ convection: "mixed", implicitShare: 0.5, radiation: "inside" }),
  ],
  files: { "a.csv": table(1), "b.csv": table(2), "a.npy": voxels(0, 0, 0, 1), "b.npy": voxels(1, 0, 0, 0) },
  values: {
    ...Object.fromEntries(
      filed.flatMap((it) => [
        [`${it}.file`, "b.csv"],
        [`${it}.variable`, "v"],
      ]),
    ),
    "regions.*.file": "b.npy",
    "regions.*.legend": { 0: "brick", 1: "brick" },
    "regions.*.material": "brick",
    "regions.*.name": "hall",
    "network.shape": [4, 2, 1],
    "numerics.stages": [0, 0.5, 0.5],
    "output.probes": { other: [0.3] },
    "output.cells": [3],
    "output.coupling": false,
    periodic: ["x"],
  },
  idle: { "time.until": "It has one value, and stands in place of duration, so it cannot be changed alone." },
  sound: [rod, steady, { ...rod, numerics: { cells: [64], steps: 512 } }],
  coarse: [
    { ...rod, accuracy: "standard", numerics: { cells: [4], steps: 512 } },
    { ...rod, accuracy: "standard", numerics: { cells: [64], steps: 16 } },
  ],
  sized: [
    { ...rod, boundaries: { xMin: { temperature: "300 + sin(60 * t)" } }, time: { duration: 3 } },
    {
      ...cube,
      boundaries: {},
      initialTemperature: "cos(pi * x)",
      time: { duration: 1e-3 },
      output: {},
      numerics: { cells: [96, 96, 96], steps: 32 },
    },
    { ...steady, domain: box, output: {}, numerics: { cells: [48, 48, 48] } },
  ],
  async work(solve) {
    const spies = [March, Steady, Implicit, Abreast].map((it) => vi.spyOn(it.prototype, "advance"));
    await solve();
    const runs = [...new Set(spies.flatMap((it) => it.mock.contexts))];
    const updates = ({ equation, lanes, outcomes }) =>
      cellCount((equation ?? lanes).members[0].body.topology.shape) * outcomes[0].count[0];
    return runs.reduce((sum, it) => sum + updates(it), 0);
  },
  oversized: [{ ...cube, numerics: { cells: [2000, 2000, 2000] } }],
};
