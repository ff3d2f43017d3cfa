/** The grid and the pace of a one-dimensional run. */
import type { Accuracy } from "../../../scene/fields.ts";
import { type Cell, isCurved } from "../cell.ts";
import type { Experiment } from "../experiment.ts";
import { diffusivitiesOf, fastestRate, isLinear } from "../mechanism.ts";
import { type Join, joinsOf, type Pace, shortestTime } from "../pacing.ts";
import { durationOf } from "../segment.ts";
import type { Domain } from "./grid.ts";

export interface Resolution {
  /** ln of the ratio of neighbouring spacings. */
  stretch: number;
  /** The first spacing, as a share of the thinnest layer. */
  finest: number;
  /** The widest spacing inside a bounded layer, as a share of it. */
  coarsest: number;
  /** The step of BDF3, as a share of the time since a jump. */
  pace: number;
}

export interface LineSetup {
  domains: Domain[];
  stretch: number;
  order: number;
  pace: Pace;
  joins: Join[];
}

const presets: Record<Accuracy, Resolution> = {
  draft: { stretch: 0.4, finest: 0.1, coarsest: 1 / 16, pace: 0.12 },
  standard: { stretch: 0.2, finest: 0.04, coarsest: 1 / 50, pace: 0.05 },
  fine: { stretch: 0.1, finest: 0.01, coarsest: 1 / 250, pace: 0.018 },
};
const orders: Record<string, number> = { bdf3: 3, bdf2: 2, "backward-euler": 1 };
/** By order: how much shorter its steps must be. */
const paceFactors = [0, 0.02, 0.3, 1];
/** A wave is smoother than the decay after a jump. */
const sweepFactor = 1.8;
/** Diffusion reaches this many √(Dt). */
const reach = 6;
/** A start this close to equilibrium, as a share of the largest concentration, is no jump. */
const gentleStart = 1e-6;

export function resolutionOf({ accuracy, numerics, mechanism, output, ...experiment }: Experiment): Resolution {
  // Two dimensions are allowed more error than one.
  const refinement = experiment.refinement * (experiment.solver === "implicit" ? 0.6 : 1);
  const { stretch, finest, coarsest, pace } = presets[accuracy];
  // Concentrations converge more slowly than the flux, and two reactants can meet in a thin front far from the electrode.
  const chosen = stretch / (output.concentrations ? 3 : isLinear(mechanism.homogeneous) ? 1 : 2);
  return {
    stretch: numerics.expansion
      ? Math.max(Math.log(numerics.expansion), 0.005) / experiment.refinement
      : chosen / refinement,
    finest: finest / refinement,
    coarsest: coarsest / refinement,
    pace: pace / refinement,
  };
}

/** The liquid approaches a rotating disk at a x² (Levich), less two more terms of Cochran's series if asked. */
function rotatingLayer({ angularVelocity: omega, viscosity, velocityProfile }: Cell, diffusivities: number[]) {
  const a = (0.51023 * omega ** 1.5) / Math.sqrt(viscosity);
  const thickness = (diffusivity: number) => 0.89298 * Math.cbrt((3 * diffusivity) / a);
  const correction = (y: number) => (velocityProfile === "cochran" ? (-y / 12 + (0.10265 * y * y) / 5) / 0.51023 : 0);
  return {
    thinnest: thickness(Math.min(...diffusivities)),
    depth: (velocityProfile === "cochran" ? 3.8 : 3.3) * thickness(Math.max(...diffusivities)),
    logWeight: (x: number, diffusivity: number) =>
      ((a * x ** 3) / diffusivity) * (1 / 3 + correction(x * Math.sqrt(omega / viscosity))),
  };
}

function domainOf(experiment: Experiment, inFilm: boolean, shortest: number, resolution: Resolution): Domain {
  const { cell, mechanism, waveform } = experiment;
  const diffusivities = diffusivitiesOf(mechanism);
  const free = reach * Math.sqrt(Math.max(...diffusivities) * durationOf(waveform.segments));
  const layer = Math.sqrt(Math.min(...diffusivities) * Math.min(shortest, 1 / fastestRate(mechanism)));
  const flow = cell.angularVelocity && !inFilm ? rotatingLayer(cell, diffusivities) : undefined;
  const bound = flow?.depth ?? ((inFilm ? cell.film : cell.wall || cell.diffusionLayer) || Infinity);
  const power = isCurved(cell) ? (cell.shape === "cylinder" ? 1 : 2) : 0;
  const curvature = power && (inFilm ? -1 : 1) / cell.radius;
  return {
    depth: Math.min(bound, free),
    finest: resolution.finest * Math.min(layer, bound, power ? cell.radius : Infinity),
    coarsest: bound < free ? resolution.coarsest * (flow ? 2 * flow.thinnest : bound) : Infinity,
    stirred: !inFilm && (flow !== undefined || cell.diffusionLayer > 0),
    converging: curvature < 0,
    logWeight: flow?.logWeight ?? ((x) => power && power * Math.log1p(curvature * x)),
  };
}

export function lineSetup(experiment: Experiment): LineSetup {
  const { mechanism, numerics, cell } = experiment;
  const resolution = resolutionOf(experiment);
  const joins = joinsOf(experiment, gentleStart);
  const shortest = shortestTime(experiment, joins);
  const order = orders[numerics.scheme ?? "bdf3"];
  const step = resolution.pace * paceFactors[order];
  return {
    domains: mechanism.species
      .slice(0, mechanism.diffusing)
      .map((it) => domainOf(experiment, it.phase === "film", shortest, resolution)),
    stretch: resolution.stretch,
    order,
    pace: { sweep: sweepFactor * step, growth: step, shortest: cell.resistance * cell.capacitance * 100 || Infinity },
    joins,
  };
}
