import { lineWork } from "../../support/line.ts";

const slab = {
  model: "heat-wave",
  accuracy: "draft",
  domain: { x: [0, 1] },
  law: { type: "cattaneo", relaxationTime: 0.01 },
  conductivity: 1,
  volumetricHeatCapacity: 1,
  initialTemperature: "300 + cos(pi * x)",
  time: { duration: 0.1 },
  output: { points: 11, interval: 0.02 },
};
const fixed = { ...slab, numerics: { cells: 24, steps: 40 } };

export default {
  scenes: [
    { ...fixed, heating: 5, initialFlux: 1, boundaries: { xMin: { temperature: 301 }, xMax: { flux: 2 } } },
    {
      ...slab,
      law: { type: "power-type", relaxationTime: 0.1, orders: 5 },
      volumetricHeatCapacity: undefined,
      density: 2,
      specificHeat: 0.5,
      boundaries: { xMin: { flux: 1 }, xMax: { temperature: 299 } },
      numerics: { cells: 24, step: 0.002 },
      output: { times: [0.05, 0.1], positions: [0.2, 0.7] },
    },
    {
      ...slab,
      law: {
        type: "multi-term",
        terms: [
          { order: 0, coefficient: 1 },
          { order: 0.5, coefficient: 0.1 },
        ],
      },
    },
    fixed,
    { ...slab, law: "fourier", numerics: { scheme: "forward-euler", cells: 10, steps: 18, allowUnstable: true } },
  ],
  values: { "law.type": "power-type" },
  idle: { "numerics.allowUnstable": "It only lifts a refusal, which test/heat-wave/refusals checks." },
  sound: [slab, { ...slab, accuracy: "standard", numerics: { cells: 100, steps: 200 } }],
  coarse: [
    { ...slab, accuracy: "standard", numerics: { cells: 6, steps: 200 } },
    { ...slab, accuracy: "standard", numerics: { cells: 100, steps: 5 } },
  ],
  sized: [
    { ...slab, accuracy: "standard", output: {}, sweep: { conductivity: { from: 1, to: 2, count: 32 } } },
    { ...slab, law: { type: "power-type", relaxationTime: 1 }, numerics: { memory: "direct", cells: 400, steps: 600 } },
  ],
  work: lineWork,
  oversized: [
    {
      ...slab,
      law: { type: "power-type", relaxationTime: 1 },
      numerics: { memory: "direct", cells: 1000, steps: 1e7 },
    },
  ],
};
