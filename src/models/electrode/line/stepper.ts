/** One implicit step of the whole cell, by Newton's method. */
import { BackwardDifferences } from "../../../numerics/backward-differences.ts";
import { fastestRate, isLinear, type Mechanism, reactingIn, steepness } from "../mechanism.ts";
import type { Grid } from "./grid.ts";
import { Solution } from "./solution.ts";
import { type Circuit, type Places, Surface } from "./surface.ts";

const maxIterations = 25;
const quickIterations = 4;
/** Enough for the potential to cross its whole range in bounded moves. */
const maxBoundedMoves = 1000;
/** Of the last correction. Convergence is quadratic, so far less error is left. */
const tolerance = 1e-6;
/** Beyond this many reaction times in a step, pivots lose digits, and even a linear step is iterated. */
const stiffStep = 1e6;

export class Stepper {
  readonly state: Float64Array;
  readonly places: Places;
  readonly surface: Surface;
  readonly past: BackwardDifferences;
  private readonly mechanism: Mechanism;
  private readonly solution: Solution;
  private readonly corrections: Float64Array;
  private readonly keptRates: Float64Array;
  private readonly linearSolution: boolean;
  private readonly linear: boolean;
  private readonly fastest: number;
  /** By species: amounts below this need no relative accuracy. */
  private readonly traces: number[];
  /** Rings make factors dear, so Newton's method keeps them for as long as it converges quickly. */
  private readonly keepsFactors: boolean;
  private factoredRate = 0;
  private wasSlow = false;

  constructor(mechanism: Mechanism, circuit: Circuit, grid: Grid, order: number, potential: number) {
    const { species, diffusing } = mechanism;
    const coverages = grid.before.length;
    const end = coverages + species.length - diffusing;
    this.mechanism = mechanism;
    this.places = { coverages, potential: end, charge: end + 1 };
    this.state = Float64Array.from({ length: end + 2 }, (_, k) =>
      k < end ? species[k < coverages ? k % diffusing : k - coverages + diffusing].initial : k === end ? potential : 0,
    );
    this.solution = new Solution(mechanism, grid);
    this.surface = new Surface(mechanism, circuit, grid, this.places);
    this.past = new BackwardDifferences(order, this.state);
    this.corrections = new Float64Array(end);
    this.keptRates = this.surface.rates.slice();
    this.linearSolution = isLinear(mechanism.homogeneous);
    this.linear = this.linearSolution && isLinear(mechanism.surface) && !this.surface.floats;
    this.keepsFactors = grid.shares.length > 1;
    this.fastest = fastestRate(mechanism);
    const taking = [...reactingIn(mechanism), ...species.slice(diffusing)];
    this.traces = species.map((own) => {
      const alike = taking.filter((it) => (it.phase === "surface") === (own.phase === "surface") && it.initial > 0);
      const amounts = alike.length > 0 ? alike.map((it) => it.initial) : [1e-9];
      return Math.max(1e-3 * Math.min(...amounts), 1e-7 * Math.max(...amounts));
    });
  }

  get current(): number {
    return this.surface.current(this.state, this.past);
  }

  /** Call this after changing the grid's coefficients. */
  forgetFactors(): void {
    this.factoredRate = 0;
  }

  /** Tries a step from the last accepted state, and says whether Newton's method converged. */
  attempt(step: number, applied: number): boolean {
    const { state, past, surface, places } = this;
    past.prepare(step);
    state.set(past.latest);
    surface.rates.set(this.keptRates);
    if (!surface.floats) state[places.potential] = applied;
    const exact = this.linear && this.fastest * step < stiffStep;
    let bound = 2 / steepness(this.mechanism);
    let lastMove = 0;
    for (let iterations = 0, moves = 0; iterations < maxIterations && moves < maxBoundedMoves; moves++) {
      const move = this.findCorrections(applied, iterations >= quickIterations || (moves === 0 && this.wasSlow));
      this.wasSlow = iterations >= quickIterations - 1;
      if (!Number.isFinite(move)) return false;
      if (Math.abs(move) > bound && move * lastMove < 0) bound /= 2;
      const share = Math.min(1, bound / Math.abs(move));
      this.correct(share);
      lastMove = move;
      if (share < 1) continue;
      if (exact || (Math.abs(move) * this.mechanism.f < tolerance && this.isSettled()))
        return Number.isFinite(surface.faradaicCurrent);
      iterations++;
    }
    return false;
  }

  accept(step: number): void {
    const { state, past, surface, places } = this;
    state[places.charge] += (surface.faradaicCurrent - past.drift[places.charge]) / past.rate;
    past.accept(step, state);
    this.keptRates.set(surface.rates);
  }

  /** Returns the correction of the potential. */
  private findCorrections(applied: number, isSlow: boolean): number {
    const { state, past, solution, surface, corrections } = this;
    const drift = Math.abs(past.rate - this.factoredRate) / past.rate;
    if (this.linearSolution ? drift > 1e-10 : !this.keepsFactors || isSlow || drift > 0.1) {
      solution.factor(state, past.rate);
      this.factoredRate = past.rate;
    }
    solution.residual(state, past, corrections);
    solution.system.eliminate(corrections);
    surface.solve(state, past, solution.system.blocks, corrections, applied);
    for (let s = 0; s < this.traces.length; s++) corrections[surface.placeOf(s)] = surface.changes[s];
    solution.system.substitute(corrections);
    return surface.changes[surface.changes.length - 1];
  }

  private correct(share: number): void {
    const { state, corrections } = this;
    const { rates, changes } = this.surface;
    for (let k = 0; k < corrections.length; k++) state[k] += share * corrections[k];
    for (let j = 0; j < rates.length; j++) rates[j] += share * changes[this.traces.length + j];
    if (this.surface.floats) state[this.places.potential] += share * changes[changes.length - 1];
  }

  private isSettled(): boolean {
    const { state, corrections, places } = this;
    const { diffusing } = this.mechanism;
    return this.traces.every((trace, s) => {
      const first = this.surface.placeOf(s);
      const [end, stride] = s < diffusing ? [places.coverages, diffusing] : [first + 1, 1];
      let [scale, change] = [trace, 0];
      for (let k = first; k < end; k += stride) {
        scale = Math.max(scale, Math.abs(state[k]));
        change = Math.max(change, Math.abs(corrections[k]));
      }
      return change <= tolerance * scale;
    });
  }
}
