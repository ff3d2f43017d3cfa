import {
  airless,
  held,
  icyKeys,
  layered,
  martian,
  ofExospheres,
  placeValues,
  placeWork,
  soil,
} from "../../support/places.ts";

const on = (place) => ({
  ...place,
  model: "ice-history",
  ice: { depth: 0.01, fraction: 0.3, thickness: 0.2, stirring: 1e-18 },
  time: { ...place.time, from: "-2 Myr", to: "-1 Myr" },
  numerics: { cells: 10, step: "1 Myr", nodes: 20, tolerance: 0.5, stepsPerDay: place.body.day && 16 },
  output: { intervals: 1, depths: [0.1] },
});
const boulder = {
  model: "ice-history",
  accuracy: "draft",
  surface: { temperature: 160 },
  ground: { depth: 3, radius: 3, layers: [soil] },
  ice: { fraction: 0.4, diffusivity: 1e-3 },
  time: { duration: "1 Myr", period: 1e5 },
  output: { interval: "0.5 Myr" },
};

export default {
  scenes: [boulder, ...[held, airless, martian, ...layered(airless)].map(on)],
  values: {
    ...placeValues,
    "output.interval": "1 Myr",
    "numerics.step": "0.5 Myr",

    "numerics.maxCycles": 1,
    "numerics.tolerance": 1e-3,
    "ground.layers.*.iceFilling": 0.5,
    "ground.layers.*.iceFraction": 0.2,
  },
  refused: icyKeys,
  idle: ofExospheres,
  sound: [boulder, { ...boulder, accuracy: "standard", numerics: { cells: 300 } }],
  coarse: [{ ...boulder, accuracy: "fine", numerics: { cells: 10 } }],
  sized: [
    { ...boulder, output: { intervals: 100 }, sweep: { "ice.diffusivity": { from: 1e-3, to: 2e-3, count: 48 } } },
  ],
  work: placeWork,
  oversized: [{ ...boulder, numerics: { step: 1 } }],
};
