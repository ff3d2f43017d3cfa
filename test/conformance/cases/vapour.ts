import { airless, held, layered, martian, ofExospheres, placeValues, placeWork } from "../../support/places.ts";

const damp = {
  model: "vapour",
  accuracy: "draft",
  ground: { depth: 1, porosity: 0.5, temperature: 250 },
  water: { diffusivity: 1e-4, surfacePressure: 0.1 },
  time: { duration: 100 },
  output: { intervals: 2, depths: [0.1, 0.2] },
};
const water = { diffusivity: 1e-4, initialPressure: 0.01, initialIce: "100 * (z > 0.2)", adsorption: 1 };
const on = (place) => ({
  ...place,
  model: "vapour",
  water,
  time: { ...place.time, duration: 1e5 },
  numerics: { cells: 5, growth: 1.5, step: 1e4 },
  output: { interval: 5e4 },
});

export default {
  scenes: [damp, ...[held, airless, martian, ...layered(airless, { iceFilling: 0.5 }, { iceFraction: 0.2 })].map(on)],
  values: placeValues,
  refused: ["ground.layers.*.porosity"],
  idle: ofExospheres,
  sound: [damp, { ...damp, accuracy: "standard", numerics: { cells: 100, step: 0.1 } }],
  coarse: [
    { ...damp, numerics: { cells: 4, growth: 1 } },
    { ...damp, accuracy: "standard", numerics: { step: 50 } },
  ],
  sized: [{ ...damp, output: { intervals: 200 }, sweep: { "ground.porosity": { from: 0.3, to: 0.5, count: 32 } } }],
  work: (solve) =>
    placeWork(solve, ({ uniforms: it, buffers }) => (8 * (it.end_step - it.first_step) * buffers.state.length) / 3),
  oversized: [{ ...damp, numerics: { step: 1e-9 } }],
};
