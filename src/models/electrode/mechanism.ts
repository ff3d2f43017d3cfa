/** Species and reactions, checked and numbered. All is SI. */

import { boltzmann, faraday, gasConstant, standardConcentration } from "../../constants.ts";
import { at, type Path, SceneProblem } from "../../scene/problem.ts";
import { type Equation, electronNames, parseEquation } from "./equation.ts";
import { remembering } from "./remember.ts";
import type { ElectrodeConfig, ReactionKeys } from "./schema.ts";
import { usual } from "./schema.ts";

export interface Species {
  name: string;
  phase: "solution" | "film" | "surface";
  diffusivity: number;
  /** mol/m³, or mol/m² on the surface. */
  initial: number;
}

/** Mass action: rate = forward Π reactants − backward Π products. A species is listed once for each molecule. */
export interface Reaction {
  /** Its place in the scene's list. */
  position: number;
  reactants: number[];
  products: number[];
  forward: number;
  backward: number;
}

/** A reaction at the electrode. An electron transfer is held as a reduction; kinetics.ts gives its rates. */
export interface SurfaceReaction extends Reaction {
  electrons: number;
  potential: number;
  /** Multiplies both rates. It is infinite at equilibrium. */
  rateConstant: number;
  alpha: number;
  /** Over kT. */
  reorganisation?: number;
}

export interface Mechanism {
  /** Those that diffuse come first. */
  species: Species[];
  diffusing: number;
  homogeneous: Reaction[];
  surface: SurfaceReaction[];
  /** F/RT. */
  f: number;
}

const maxSpecies = 50;
const equationOf = remembering(parseEquation);
const transferKeys = ["potential", "rateConstant", "alpha", "reorganisationEnergy"] as const;
const chemicalKeys = ["forward", "backward", "equilibrium"] as const;

function speciesOf({ species, electrode }: ElectrodeConfig): Species[] {
  const all = Object.entries(species).map(([name, { diffusivity, concentration, coverage, phase }]): Species => {
    const refuse = (key: string[], message: string) => new SceneProblem(["species", name, ...key], message);
    if (electronNames.includes(name) || !/^[^\s=>]+$/.test(name))
      throw refuse([], "cannot be a name. e is the electron, and a name holds no space, = or >.");
    if (coverage !== undefined) {
      if (diffusivity === undefined && concentration === undefined && phase === "solution")
        return { name, phase: "surface", diffusivity: 0, initial: coverage };
      throw refuse(["coverage"], "makes a surface species, which takes no other key. List its dissolved form apart.");
    }
    if (diffusivity === undefined)
      throw refuse(["diffusivity"], "is missing. Add it, or a coverage if it is adsorbed.");
    if (phase === "film" && !electrode.film) throw refuse(["phase"], "is film, but there is none. Add electrode.film.");
    return { name, phase, diffusivity, initial: concentration ?? 0 };
  });
  if (all.length > maxSpecies)
    throw new SceneProblem("species", `has ${all.length} entries; the limit is ${maxSpecies}.`);
  return all.sort((a, b) => Number(a.phase === "surface") - Number(b.phase === "surface"));
}

function refuseKeys(keys: ReactionKeys, unwanted: readonly (keyof ReactionKeys)[], path: Path, reason: string): void {
  const given = unwanted.find((it) => keys[it] !== undefined);
  if (given) throw new SceneProblem([...path, given], reason);
}

function ratesOf(keys: ReactionKeys, { reversible }: Equation, path: Path): Pick<Reaction, "forward" | "backward"> {
  const { forward, backward, equilibrium } = keys;
  if (!reversible) {
    refuseKeys(keys, ["backward", "equilibrium"], path, "does not belong to a one-way reaction. Write = for ->.");
    if (forward === undefined) throw new SceneProblem([...path, "forward"], "is missing. Add the rate constant.");
    return { forward, backward: 0 };
  }
  if (chemicalKeys.filter((it) => keys[it] !== undefined).length !== 2)
    throw new SceneProblem(path, "is reversible, so it needs two of forward, backward and equilibrium. Or write ->.");
  const ratio = equilibrium ?? 1;
  return { forward: forward ?? (backward ?? 0) * ratio, backward: backward ?? (forward ?? 0) / ratio };
}

type Sides = Pick<Reaction, "position" | "reactants" | "products">;

function transferOf(keys: ReactionKeys, equation: Equation, sides: Sides, temperature: number): SurfaceReaction {
  const path = ["reactions", sides.position];
  const { potential, rateConstant = Infinity, alpha = usual.alpha, reorganisationEnergy } = keys;
  refuseKeys(keys, chemicalKeys, path, "does not belong to an electron transfer. Use potential and rateConstant.");
  if (potential === undefined) throw new SceneProblem([...path, "potential"], "is missing. Add the formal potential.");
  if (rateConstant === Infinity && (!equation.reversible || reorganisationEnergy))
    throw new SceneProblem([...path, "rateConstant"], "is missing. Only a Nernstian transfer, with =, needs none.");
  if (reorganisationEnergy) refuseKeys(keys, ["alpha"], path, "has no part in Marcus-Hush-Chidsey rates. Remove it.");
  const reorganisation = reorganisationEnergy && reorganisationEnergy / (boltzmann * temperature);
  if (reorganisation && !(reorganisation > 1e-3 && reorganisation < 1e5))
    throw new SceneProblem([...path, "reorganisationEnergy"], "must be from 0.001 to 100000 kT. Write it like 0.8 eV.");
  const reduces = equation.electrons > 0;
  const [reactants, products] = reduces ? [sides.reactants, sides.products] : [sides.products, sides.reactants];
  // Each molecule after the first counts by its activity.
  const weight = (side: number[], runs: boolean) => (runs ? standardConcentration ** (1 - side.length) : 0);
  return {
    position: sides.position,
    reactants,
    products,
    forward: weight(reactants, reduces || equation.reversible),
    backward: weight(products, !reduces || equation.reversible),
    electrons: Math.abs(equation.electrons),
    potential,
    rateConstant,
    alpha,
    reorganisation,
  };
}

/** Adsorption and its like. With only an equilibrium constant, it is always at equilibrium. */
function surfaceStepOf(keys: ReactionKeys, equation: Equation, sides: Sides): SurfaceReaction {
  const uncharged = { ...sides, electrons: 0, potential: 0, alpha: 0 };
  if (equation.reversible && keys.equilibrium && keys.forward === undefined && keys.backward === undefined)
    return { ...uncharged, forward: keys.equilibrium, backward: 1, rateConstant: Infinity };
  return { ...uncharged, ...ratesOf(keys, equation, ["reactions", sides.position]), rateConstant: 1 };
}

function addReaction(mechanism: Mechanism, keys: ReactionKeys, position: number, temperature: number): void {
  const { species } = mechanism;
  const path = ["reactions", position];
  const names = species.map((it) => it.name);
  const equation = at([...path, "equation"], () => equationOf(keys.equation, names));
  const [reactants, products] = [equation.left, equation.right].map((side) => side.map((it) => names.indexOf(it)));
  const sides = { position, reactants, products };
  const [left, right] = [reactants, products].map((side) => side.filter((it) => it >= mechanism.diffusing).length);
  if (equation.electrons !== 0) {
    if (left !== right || left > 1)
      throw new SceneProblem(
        [...path, "equation"],
        "must have one surface species on each side, or none. Write the adsorption as a reaction of its own.",
      );
    mechanism.surface.push(transferOf(keys, equation, sides, temperature));
    return;
  }
  refuseKeys(keys, transferKeys, path, "belongs to an electron transfer. Add e to the equation, or use forward.");
  const phases = new Set([...reactants, ...products].map((it) => species[it].phase));
  if (left + right > 0) mechanism.surface.push(surfaceStepOf(keys, equation, sides));
  else if (phases.size === 1) mechanism.homogeneous.push({ ...sides, ...ratesOf(keys, equation, path) });
  else throw new SceneProblem([...path, "equation"], "mixes film and solution. Only an electron transfer joins them.");
}

export function mechanismOf(config: ElectrodeConfig): Mechanism {
  const species = speciesOf(config);
  const diffusing = species.filter((it) => it.phase !== "surface").length;
  const f = faraday / (gasConstant * config.temperature);
  const mechanism: Mechanism = { species, diffusing, homogeneous: [], surface: [], f };
  for (const [i, keys] of config.reactions.entries()) addReaction(mechanism, keys, i, config.temperature);
  return mechanism;
}

/** The dissolved species that take part in a reaction. The others stay as they are, and must set no scale. */
export function reactingIn({ species, diffusing, homogeneous, surface }: Mechanism): Species[] {
  const dissolved = species.slice(0, diffusing);
  const takesPart = (s: number) => (it: Reaction) => it.reactants.includes(s) || it.products.includes(s);
  const reacting = dissolved.filter((_, s) => surface.some(takesPart(s)) || homogeneous.some(takesPart(s)));
  return reacting.length > 0 ? reacting : dissolved;
}

export function diffusivitiesOf(mechanism: Mechanism): number[] {
  return reactingIn(mechanism).map((it) => it.diffusivity);
}

/** 1 where nothing is dissolved, so that it can serve as a scale. */
export function largestConcentration(mechanism: Mechanism): number {
  return Math.max(0, ...reactingIn(mechanism).map((it) => it.initial)) || 1;
}

export function isLinear(reactions: Reaction[]): boolean {
  return reactions.every((it) => (it.reactants.length < 2 || !it.forward) && (it.products.length < 2 || !it.backward));
}

/** The quickest solution reaction, in 1/s, with its partners at the largest concentration. */
export function fastestRate(mechanism: Mechanism): number {
  const c = largestConcentration(mechanism);
  const rate = (k: number, { length }: number[]) => k * length * c ** (length - 1);
  return Math.max(
    0,
    ...mechanism.homogeneous.map((it) => rate(it.forward, it.reactants) + rate(it.backward, it.products)),
  );
}

/** The most electrons in one transfer, times F/RT: waves change over 1/steepness volts. */
export function steepness({ surface, f }: Mechanism): number {
  return f * Math.max(1, ...surface.map((it) => it.electrons));
}

/** Molecules of a species that a reaction makes. */
export function yieldOf({ reactants, products }: Reaction, species: number): number {
  return products.filter((it) => it === species).length - reactants.filter((it) => it === species).length;
}
