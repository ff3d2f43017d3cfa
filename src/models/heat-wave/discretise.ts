/** A member's slab on a grid: the kernel's variant, its probes, and the values it starts from. */

import { evenlySpaced } from "../../numerics/interpolation.ts";
import { curveOf, dependsOn, evaluate } from "../../scene/expression/expression.ts";
import { heldBits } from "../../solvers/line/ends.ts";
import { valueProbe } from "../../solvers/line/probes.ts";
import type { Discretisation, Output } from "../../solvers/line/problem.ts";
import { profileOf } from "../../solvers/line/profiles.ts";
import type { Resolution } from "../../solvers/line/refinement.ts";
import { symbolOf } from "./law.ts";
import { memoryNumbers, shapeOf } from "./memory.ts";
import { schemes } from "./schemes.ts";
import type { Slab } from "./slab.ts";

/** Positions are interpolated from this many cells or faces. */
const points = 4;

export function stepsOf({ config }: Slab, step: number): number {
  return Math.ceil(config.time.duration / step - 1e-9) + 1;
}

function outputsOf({ domain }: Slab, positions: number[], cells: number): Output[] {
  const spacing = (domain[1] - domain[0]) / cells;
  const centres = { first: 0, count: cells, origin: domain[0] + spacing / 2, spacing };
  const faces = { first: cells, count: cells + 1, origin: domain[0], spacing };
  return [
    { name: "temperature", probes: positions.map((x) => valueProbe(centres, x, points)), field: 0, onBase: true },
    { name: "heat_flux", probes: positions.map((x) => valueProbe(faces, x, points)), field: 0 },
    {
      name: "mean_temperature",
      probes: [{ first: 0, weights: new Array(cells).fill(1 / cells) }],
      field: 0,
      onBase: true,
    },
  ];
}

export function discretise(slab: Slab, positions: number[], { cells, step }: Resolution): Discretisation {
  const { config, memory, ends } = slab;
  const { shader, conditions, stages } = schemes[config.numerics.scheme];
  const { modes, pastLength } = shapeOf(memory, stepsOf(slab, step));
  const faces = cells + 1;
  const isFourier = config.law.type === "fourier";
  return {
    shader: `heat_wave/${shader}`,
    constants: { HELD_ENDS: heldBits(ends) },
    sizes: { modes, pastLength },
    conditions: {
      ...conditions,
      COMPRESSED: memory === "compressed",
      DIRECT: memory === "direct",
      FOURIER: isFourier,
      HEATED: config.heating !== undefined,
      LAYERED: dependsOn(config.conductivity, "x") || dependsOn(slab.capacity, "x"),
    },
    arrays: {
      fields: cells,
      fluxes: faces,
      ...(shader === "implicit" ? { weights: faces, offsets: faces } : { earlier: 2 * cells }),
      ...(isFourier && { carried: faces, sinceCarried: 1 }),
      base: 1,
      law: 6,
      pastWeights: pastLength,
      fades: modes,
      past: faces * pastLength,
    },
    fields: 1,
    centred: true,
    stages,
    finiteVolumes: true,
    iterations: (cells + 16) * (5 + pastLength),
    outputs: outputsOf(slab, positions, cells),
  };
}

/** A flux with no lag follows the gradient from the start. */
function startingFluxes({ config, domain, law }: Slab, cells: number): number[] {
  const { initialTemperature, initialFlux, conductivity, parameters } = config;
  const faces = evenlySpaced(domain, cells);
  if (law.some((it) => it.order > 0 && it.coefficient > 0))
    return initialFlux
      ? profileOf(initialFlux, parameters, { domain, cells, finiteVolumes: true }).filter((_, i) => i % 2 === 0)
      : [];
  if (!dependsOn(initialTemperature, "x")) return [];
  const temperature = curveOf(initialTemperature, parameters, "x");
  const half = (faces[1] - faces[0]) / 2;
  return faces.map((x) => {
    const [left, right] = [Math.max(x - half, domain[0]), Math.min(x + half, domain[1])];
    const gradient = (temperature(right) - temperature(left)) / (right - left);
    return (-evaluate(conductivity, { ...parameters, x, T: temperature(x) }) * gradient) / symbolOf(law, 1);
  });
}

export function startingValues(slab: Slab, base: number, { cells, step }: Resolution): Record<string, number[]> {
  const { domain, law, memory } = slab;
  const { initialTemperature, parameters, numerics } = slab.config;
  const fluxes = startingFluxes(slab, cells);
  const rises = () =>
    profileOf(initialTemperature, parameters, { domain, cells, finiteVolumes: true }).flatMap((it, i) =>
      i % 2 ? it - base : [],
    );
  return {
    fields: dependsOn(initialTemperature, "x") ? rises() : [],
    fluxes,
    ...(slab.config.law.type === "fourier" && { carried: fluxes }),
    base: [base],
    ...memoryNumbers(law, memory, step, stepsOf(slab, step), schemes[numerics.scheme].thetas),
  };
}
