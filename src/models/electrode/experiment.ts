/** One member as the solvers see it. It is plain data, so that it can be sent to a worker. */
import type { Accuracy } from "../../scene/fields.ts";
import { SceneProblem } from "../../scene/problem.ts";
import { type Cell, cellOf } from "./cell.ts";
import { type Mechanism, mechanismOf } from "./mechanism.ts";
import type { ElectrodeConfig } from "./schema.ts";
import { checkEquilibriumLoops, equilibrated } from "./thermodynamics.ts";
import { type Waveform, waveformOf } from "./waveform.ts";

export type Solver = "line" | "flow" | "map" | "mesh";

export interface Experiment extends Pick<ElectrodeConfig, "numerics" | "output"> {
  solver: Solver;
  mechanism: Mechanism;
  cell: Cell;
  waveform: Waveform;
  restPotential: number;
  accuracy: Accuracy;
  /** 2 doubles every resolution. The counts under `numerics` have been scaled by it. */
  refinement: number;
}

/** A member's results, by variable. */
export type Values = Record<string, Float64Array>;

/** Yields the share done every few milliseconds. */
export type Simulation = Generator<number, Values>;

/** A member cannot be carried through. The others go on. */
export class MemberFailure extends Error {}

/** Where one partner of a couple is absent, it rests this far from its formal potential, in RT/nF. */
const openCircuit = 14;

function solverFor({ shape }: Cell, { numerics }: ElectrodeConfig): Solver {
  if (shape === "wall-jet" || shape === "channel") return "flow";
  if (shape === "disk" && numerics.mesh === "expanding") return "mesh";
  return shape === "disk" || shape === "band" ? "map" : "line";
}

/** The Nernst potential of the first couple that is present. */
function openCircuitPotential({ surface, species, f }: Mechanism): number {
  const amount = (side: number[], weight: number) =>
    side.reduce((product, s) => product * species[s].initial, weight || 1);
  for (const { electrons, potential, reactants, products, forward, backward } of surface) {
    const p = Math.log(amount(reactants, forward) / amount(products, backward));
    if (electrons && !Number.isNaN(p))
      return potential + Math.max(-openCircuit, Math.min(openCircuit, p)) / (electrons * f);
  }
  return 0;
}

export function experimentOf(config: ElectrodeConfig, refinement: number): Experiment {
  const { output, accuracy, start } = config;
  const numerics = { ...config.numerics };
  for (const key of ["steps", "rings", "shells"] as const)
    if (numerics[key]) numerics[key] = Math.round(numerics[key] * refinement);
  const cell = cellOf(config.electrode);
  const given = mechanismOf(config);
  if (given.surface.length === 0 && cell.capacitance === 0)
    throw new SceneProblem(
      "reactions",
      "has nothing that happens at the electrode. Add a transfer, such as O + e = R.",
    );
  checkEquilibriumLoops(given);
  const waveform = waveformOf(config, refinement);
  const restPotential = waveform.restPotential ?? openCircuitPotential(given);
  const mechanism = start === "equilibrated" ? equilibrated(given, restPotential) : given;
  return {
    solver: solverFor(cell, config),
    mechanism,
    cell,
    waveform,
    restPotential,
    numerics,
    output,
    accuracy,
    refinement,
  };
}
