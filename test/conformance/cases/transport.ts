import { lineWork } from "../../support/line.ts";

const field = { velocity: 0.5, diffusivity: 0.05, reaction: "-u", source: 0.2, initialValue: "sin(pi * x)" };
const line = { model: "transport", accuracy: "draft", domain: { x: [0, 1] }, time: { duration: 0.5 }, ...field };
const held = { ...line, source: 0, boundaries: { xMin: { value: 0 }, xMax: { value: 0 } } };
const ends = [
  { xMin: { value: 0.1 }, xMax: { flux: 0.1 } },
  { xMin: { flux: 0.1 }, xMax: { value: 0.1 } },
];

export default {
  scenes: [
    {
      ...line,
      boundaries: ends[0],
      second: { ...field, boundaries: ends[1] },
      numerics: { cells: 24, steps: 40 },
      output: { points: 11, interval: 0.1 },
    },
    {
      ...line,
      boundaries: ends[1],
      second: { ...field, boundaries: ends[0] },
      numerics: { cells: 24, step: 0.01 },
      output: { times: [0.2, 0.4], positions: [0.2, 0.7] },
    },
    line,
    {
      ...line,
      boundaries: "periodic",
      second: { ...field, boundaries: "periodic" },
      numerics: { cells: 24, steps: 40 },
    },
  ],
  refused: ["second.boundaries.periodic"],
  idle: { "numerics.allowUnstable": "It only lifts a refusal, which test/transport/refusals checks." },
  sound: [held, { ...held, accuracy: "standard", numerics: { cells: 100, steps: 100 } }],
  coarse: [
    { ...held, accuracy: "standard", numerics: { scheme: "flux-limited", cells: 8 } },
    { ...held, accuracy: "standard", numerics: { scheme: "nwaigwe", cells: 20, steps: 15 } },
  ],
  sized: [
    {
      ...held,
      accuracy: "standard",
      output: { interval: 0.005 },
      sweep: { velocity: { from: 0.1, to: 1, count: 32 } },
    },
    { ...line, accuracy: "standard", initialValue: "x < 0.3" },
  ],
  work: lineWork,
  oversized: [{ ...held, output: { points: 100_000, interval: 1e-5 } }],
};
