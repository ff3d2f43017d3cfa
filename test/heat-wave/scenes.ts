/** The scenes of the two papers' cases. */
import { laws, spread } from "./exact.ts";

export const unitSlab = {
  model: "heat-wave",
  domain: { x: [0, 1] },
  conductivity: 1,
  volumetricHeatCapacity: 1,
  initialTemperature: 0,
};

/** A cosine in rock, with the conductivity 5.5 + a T and the flux that Fourier's law would give it. */
export function cosineInRock(a, duration, numerics) {
  const centres = Array.from({ length: numerics.cells }, (_, i) => (0.005 * (i + 0.5)) / numerics.cells);
  return {
    model: "heat-wave",
    domain: { x: [0, 0.005] },
    law: { type: "cattaneo", relaxationTime: 0.27 },
    parameters: { a, k: Math.PI / 0.005 },
    conductivity: "5.5 + a * T",
    volumetricHeatCapacity: 1.75e6,
    initialTemperature: "15 + 15 * cos(k * x)",
    initialFlux: "(5.5 + a * (15 + 15 * cos(k * x))) * 15 * k * sin(k * x)",
    time: { duration },
    output: { times: [duration], positions: centres },
    numerics,
  };
}

export const pulse = {
  ...unitSlab,
  law: { type: "cattaneo", relaxationTime: 0.08 },
  boundaries: { xMin: { flux: "t < 0.1 ? 10 * (1 - cos(20 * pi * t)) : 0" } },
  time: { duration: 1 },
  output: { times: [0.25, 0.33, 0.4, 0.6, 1], positions: [1] },
};
export const exactFarSide = [0, 2.417582, 1.109571, 1.031913, 1.000318];

/** 800 staggered cells are the paper's grid of 1e-3: its wide differences join only every second node. */
export function gaussianStart(law, numerics, times = [0.065]) {
  return {
    ...unitSlab,
    domain: { x: [-0.8, 0.8] },
    law: laws[law].keys,
    initialTemperature: `1e-3 * exp(-x^2 / ${4 * spread}) / ${2 * Math.sqrt(Math.PI * spread)}`,
    time: { duration: times.at(-1) },
    output: { times, points: 161 },
    numerics,
  };
}
export const paperGrid = { cells: 800, step: 1e-4 };
