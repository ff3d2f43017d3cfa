/**
 * The equations at the electrode, once the solution has been eliminated down to node 0. Their unknowns are the changes
 * of every species at the surface, of every surface reaction's rate, and of the potential across the interface.
 */

import { faraday } from "../../../constants.ts";
import type { BackwardDifferences } from "../../../numerics/backward-differences.ts";
import { solveDense } from "../../../numerics/dense.ts";
import type { Cell } from "../cell.ts";
import { massAction, massActionSlope, type SurfaceLaw, surfaceLaw } from "../kinetics.ts";
import type { Mechanism, SurfaceReaction } from "../mechanism.ts";
import type { Waveform } from "../waveform.ts";
import type { Grid } from "./grid.ts";

export interface Circuit extends Pick<Cell, "area" | "resistance" | "capacitance"> {
  control: Waveform["control"];
}

/** Where things lie in a state, after the concentrations. */
export interface Places {
  coverages: number;
  potential: number;
  /** Faradaic. */
  charge: number;
}

/** Volts, for the slope of a rate law. */
const nudge = 1e-7;

export class Surface {
  /** mol/(m² s), towards reduction. */
  readonly rates: Float64Array;
  /** The solution of the last `solve`. */
  readonly changes: Float64Array;
  /** Whether the potential across the interface differs from the one applied. */
  readonly floats: boolean;
  private readonly mechanism: Mechanism;
  private readonly circuit: Circuit;
  private readonly places: Places;
  private readonly uptake: Float64Array;
  /** By reaction: its electrons, times its ring's share of the electrode. */
  private readonly carried: number[];
  private readonly amounts: Float64Array;
  private readonly matrix: Float64Array;

  constructor(mechanism: Mechanism, circuit: Circuit, { uptake, shares }: Grid, places: Places) {
    this.mechanism = mechanism;
    this.circuit = circuit;
    this.places = places;
    this.uptake = uptake;
    this.carried = mechanism.surface.map(
      (it, j, all) => it.electrons * shares[Math.floor((j * shares.length) / all.length)],
    );
    this.floats = circuit.control === "current" || circuit.resistance > 0;
    this.rates = new Float64Array(mechanism.surface.length);
    this.amounts = new Float64Array(mechanism.species.length);
    this.changes = new Float64Array(this.amounts.length + this.rates.length + 1);
    this.matrix = new Float64Array(this.changes.length ** 2);
  }

  /** Where a species' amount at the surface lies in a state. */
  placeOf(species: number): number {
    const { diffusing } = this.mechanism;
    return species < diffusing ? species : this.places.coverages + species - diffusing;
  }

  /** Oxidation is positive. */
  get faradaicCurrent(): number {
    let electrons = 0;
    for (let j = 0; j < this.rates.length; j++) electrons += this.carried[j] * this.rates[j];
    return -faraday * this.circuit.area * electrons;
  }

  current(state: Float64Array, { rate, drift, latest }: BackwardDifferences): number {
    const at = this.places.potential;
    return this.faradaicCurrent + this.circuit.capacitance * (rate * (state[at] - latest[at]) + drift[at]);
  }

  /** `block` and `reduced` start with the equations of node 0. `applied` is a potential or a current. */
  solve(
    state: Float64Array,
    past: BackwardDifferences,
    block: Float64Array,
    reduced: Float64Array,
    applied: number,
  ): void {
    const { matrix, changes, amounts } = this;
    const { diffusing, surface } = this.mechanism;
    const n = changes.length;
    matrix.fill(0);
    for (let s = 0; s < amounts.length; s++) {
      const at = this.placeOf(s);
      amounts[s] = state[at];
      changes[s] = s < diffusing ? reduced[s] : -past.rate * (state[at] - past.latest[at]) - past.drift[at];
      if (s >= diffusing) matrix[s * n + s] = past.rate;
      else for (let other = 0; other < diffusing; other++) matrix[s * n + other] = block[s * diffusing + other];
    }
    for (let j = 0; j < surface.length; j++) this.addReaction(j, state[this.places.potential]);
    this.addCircuit(state, past, applied);
    solveDense(matrix, changes);
  }

  private imbalance({ reactants, products }: SurfaceReaction, law: SurfaceLaw, rate: number): number {
    const { amounts } = this;
    return (
      law.forward * massAction(reactants, amounts) -
      law.backward * massAction(products, amounts) -
      law.resistance * rate
    );
  }

  private addReaction(j: number, potential: number): void {
    const { matrix, changes, rates } = this;
    const { surface, f } = this.mechanism;
    const reaction = surface[j];
    const n = changes.length;
    const row = this.amounts.length + j;
    const law = surfaceLaw(reaction, f, potential);
    changes[row] = this.imbalance(reaction, law, rates[j]);
    matrix[row * n + row] = law.resistance;
    if (this.floats)
      matrix[row * n + n - 1] =
        (changes[row] - this.imbalance(reaction, surfaceLaw(reaction, f, potential + nudge), rates[j])) / nudge;
    this.addSide(j, reaction.reactants, -1, law.forward);
    this.addSide(j, reaction.products, 1, law.backward);
  }

  /** A side's species gain `sign` times the reaction's rate, and drive it the other way. */
  private addSide(j: number, side: number[], sign: number, constant: number): void {
    const { matrix, changes, amounts } = this;
    const n = changes.length;
    const row = amounts.length + j;
    for (let place = 0; place < side.length; place++) {
      const s = side[place];
      const gain = sign * (s < this.uptake.length ? this.uptake[s] : 1);
      matrix[s * n + row] -= gain;
      changes[s] += gain * this.rates[j];
      matrix[row * n + s] += sign * constant * massActionSlope(side, place, amounts);
    }
  }

  /** E + Ru i = applied, or i = applied. */
  private addCircuit(state: Float64Array, past: BackwardDifferences, applied: number): void {
    const { matrix, changes, circuit } = this;
    const last = changes.length - 1;
    const row = last * changes.length;
    const [byPotential, byCurrent] = circuit.control === "current" ? [0, 1] : [1, circuit.resistance];
    changes[last] = applied - byPotential * state[this.places.potential] - byCurrent * this.current(state, past);
    matrix[row + last] = byPotential + byCurrent * circuit.capacitance * past.rate;
    for (let j = 0; j < this.rates.length; j++)
      matrix[row + this.amounts.length + j] = -byCurrent * faraday * circuit.area * this.carried[j];
  }
}
