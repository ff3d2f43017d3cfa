/**
 * Steady currents at a wall jet and at a band in a channel. Without diffusion along the flow, distance downstream acts
 * as time, so the one-dimensional stepper marches across the electrode.
 */
import { show } from "../../scene/problem.ts";
import type { Cell } from "./cell.ts";
import { type Experiment, MemberFailure } from "./experiment.ts";
import { type Domain, type Grid, gridOf } from "./line/grid.ts";
import { type Resolution, resolutionOf } from "./line/setup.ts";
import { Stepper } from "./line/stepper.ts";
import { diffusivitiesOf, fastestRate, type Mechanism } from "./mechanism.ts";
import { nextEnd } from "./pacing.ts";

/** A way across the electrode, along a coordinate from 0 to `length`. */
interface Course {
  domain: Domain;
  length: number;
  /** The longest step from a position. */
  stepAt(position: number): number;
  /** The coefficient of ∂c/∂position at a height. */
  capacityAt(height: number): number;
  /** How far the grid has shrunk at a position, and the electrode's area per unit of position. */
  scaleAt(position: number): number;
  breadthAt(position: number): number;
}

/** The jet is followed from e^−20 of the radius. The current inside that falls as its 3/4 power. */
const jetSpan = 20;

function spacings(thinnest: number, mechanism: Mechanism, { finest, coarsest }: Resolution) {
  const reactionLayer = Math.sqrt(Math.min(...diffusivitiesOf(mechanism)) / fastestRate(mechanism));
  return { finest: finest * Math.min(thinnest / 4, reactionLayer), coarsest: coarsest * thinnest };
}

/** Glauert's flow near the wall, v = S z r^(−11/4), on a grid that grows with the layer, as r^(5/4). The coordinate is ln r. */
function wallJet(cell: Cell, mechanism: Mechanism, resolution: Resolution): Course {
  const { radius, viscosity } = cell;
  const momentum = (cell.jetConstant ** 4 * cell.flowRate ** 3) / (2 * Math.PI ** 3 * cell.jetDiameter ** 2);
  const shear =
    (2 / 9) * Math.sqrt((15 * momentum) / (2 * viscosity)) * ((135 * momentum) / (32 * viscosity ** 3)) ** 0.25;
  const sweep = shear / (8 * radius ** 3.75);
  const layers = diffusivitiesOf(mechanism).map((it) => Math.cbrt(it / sweep));
  const logWeight = (z: number, diffusivity: number) => (sweep * z ** 3) / diffusivity;
  return {
    domain: {
      depth: 3.2 * Math.max(...layers),
      ...spacings(Math.min(...layers), mechanism, resolution),
      stirred: true,
      logWeight,
    },
    length: jetSpan,
    stepAt: (position) => resolution.pace * Math.min(0.6 * Math.exp((jetSpan - position) / 5), 8),
    capacityAt: (z) => 8 * sweep * z,
    scaleAt: (position) => Math.exp(1.25 * (position - jetSpan)),
    breadthAt: (position) => 2 * Math.PI * (radius * Math.exp(position - jetSpan)) ** 2,
  };
}

/** Poiseuille flow, or Lévêque's tangent to it. The band spans the channel's width. */
function channel(cell: Cell, mechanism: Mechanism, resolution: Resolution): Course {
  const { height, length, width } = cell;
  const shear = (6 * cell.flowRate) / (width * height ** 2);
  const ceiling = cell.velocityProfile === "linear" ? Infinity : height;
  const layers = diffusivitiesOf(mechanism).map((it) => Math.min(Math.cbrt((9 * it * length) / shear), ceiling));
  const depth = Math.min(4 * Math.max(...layers), ceiling);
  return {
    domain: { depth, ...spacings(Math.min(...layers), mechanism, resolution), stirred: false, logWeight: () => 0 },
    length,
    stepAt: (position) => resolution.pace * Math.min(position + 1e-5 * length, length / 4),
    capacityAt: (y) => shear * y * Math.max(1 - y / ceiling, 0),
    scaleAt: () => 1,
    breadthAt: () => width,
  };
}

function shrink(grid: Grid, full: Grid, scale: number): void {
  for (const key of ["before", "after", "capacity", "uptake"] as const) {
    const factor = key === "uptake" ? 1 / scale : 1 / scale ** 2;
    for (let k = 0; k < full[key].length; k++) grid[key][k] = full[key][k] * factor;
  }
}

export function courseOf(experiment: Experiment, mechanism = experiment.mechanism): Course {
  return (experiment.cell.shape === "wall-jet" ? wallJet : channel)(
    experiment.cell,
    mechanism,
    resolutionOf(experiment),
  );
}

export function* flowCurrent(
  experiment: Experiment,
  mechanism: Mechanism,
  potential: number,
  done: number,
): Generator<number, number> {
  const course = courseOf(experiment, mechanism);
  const diffusivities = diffusivitiesOf(mechanism);
  const full = gridOf(
    diffusivities.map(() => course.domain),
    diffusivities,
    resolutionOf(experiment).stretch,
  );
  full.capacity.set(full.positions[0].map(course.capacityAt));
  const grid = structuredClone(full);
  // The stepper's charge is the current integrated along the course.
  const circuit = { area: 0, resistance: 0, capacitance: 0, control: "potential" as const };
  const stepper = new Stepper(mechanism, circuit, grid, 3, potential);
  for (let position = 0, longest = course.stepAt(0); position < course.length; ) {
    const end = nextEnd(position, course.length, Math.min(longest, course.stepAt(position)));
    const step = end - position;
    if (step < 1e-9 * course.stepAt(position))
      throw new MemberFailure(
        `No steady state is found at ${show(potential)} V. Check the rate constants and their units.`,
      );
    shrink(grid, full, course.scaleAt(end));
    stepper.forgetFactors();
    circuit.area = course.breadthAt(end);
    const converged = stepper.attempt(step, potential);
    longest = step * (converged ? 1.4 : 0.25);
    if (!converged) continue;
    stepper.accept(step);
    position = end;
    yield done;
  }
  return stepper.state[stepper.places.charge];
}
