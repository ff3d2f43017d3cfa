import {
  airKeys,
  airless,
  held,
  layered,
  ofExospheres,
  placeValues,
  placeWork,
  seasonal,
} from "../../support/places.ts";

const on = (place) => ({ ...place, model: "ice-pump", output: { intervals: 4, depths: [0, 0.02, 0.1] } });
const wave = on({
  ...held,
  body: undefined,
  surface: { temperature: "110 + 30 * sin(2 * pi * t / 1e6)" },
  ground: { ...held.ground, bottomTemperature: 110 },
});

export default {
  scenes: [
    { ...wave, water: { desorption: 1e11 } },
    ...[airless, seasonal, ...layered(airless, { iceFilling: 0.5 }, { iceFraction: 0.2 })].map(on),
  ],
  values: { ...placeValues, "ground.porosity": 0.3, "site.elevation": 100, "body.preset": "moon" },
  refused: airKeys,
  idle: { ...ofExospheres, "site.elevation": "It sets the pressure of an atmosphere." },
  sound: [wave, { ...on(airless), accuracy: "standard" }],
  coarse: [],
  sized: [{ ...wave, output: {}, sweep: { "water.supply": { from: 1e11, to: 1e12, count: 256 } } }],
  work: placeWork,
  oversized: [{ model: "ice-pump", body: "ceres", accuracy: "fine" }],
};
