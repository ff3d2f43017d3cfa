/** One member as the solvers see it. It is plain data, so that it can be sent to a worker. */
import type { Accuracy } from "../../scene/fields.ts";
import { SceneProblem } from "../../scene/problem.ts";
import { type Cell, cellOf } from "./cell.ts";
import { diffusivitiesOf, isLinear, type Mechanism, mechanismOf } from "./mechanism.ts";
import type { ElectrodeConfig } from "./schema.ts";
import { checkEquilibriumLoops, equilibrated } from "./thermodynamics.ts";
import { type Waveform, waveformOf } from "./waveform.ts";

export type Solver = "line" | "flow" | "map" | "implicit" | "mesh";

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

/** The ratio of diffusivities up to which ADI's rings are as good as the accuracy says. */
export const adiRatio = 3;
const adiSpecies = 12;

/** ADI is far quicker, but takes less. Its splitting fails where a reaction can be undone and diffusivities differ. */
function solverFor(cell: Cell, mechanism: Mechanism, { numerics, technique, output }: ElectrodeConfig): Solver {
  const { shape } = cell;
  if (shape === "wall-jet" || shape === "channel") return "flow";
  if (shape !== "disk" && shape !== "band") return "line";
  if (shape === "disk" && numerics.mesh === "expanding") return "mesh";
  const { species, diffusing, surface, homogeneous } = mechanism;
  const sides = homogeneous.flatMap((it) => (it.backward > 0 ? [it.reactants, it.products] : [it.reactants]));
  const isPlain =
    cell.resistance + cell.recess + cell.protrusion + cell.domain === 0 &&
    !["current", "steady"].includes(technique.type) &&
    !output.surface &&
    species.length === diffusing &&
    diffusing <= adiSpecies &&
    surface.length > 0 &&
    surface.every((it) => it.reactants.length + it.products.length <= 2) &&
    sides.every((it) => it.length <= 2);
  if (!isPlain || (numerics.scheme ?? "adi") !== "adi" || numerics.expansion) return "implicit";
  if (numerics.scheme || numerics.rings || numerics.shells || numerics.tridiagonal) return "map";
  const diffusivities = diffusivitiesOf(mechanism);
  const ratio = Math.max(...diffusivities) / Math.min(...diffusivities);
  const isUndone = homogeneous.some((it) => it.products.some((s) => sides.flat().includes(s)));
  return isLinear(homogeneous) && ratio <= (isUndone ? 1 : adiRatio) ? "map" : "implicit";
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
    solver: solverFor(cell, mechanism, config),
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
