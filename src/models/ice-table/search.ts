/**
 * The search for one site's ice table. It is a root of the excess, ln(mean vapour density over the ice / that at the
 * surface), which is positive where ice is too shallow. Secant steps in ln z are kept within the bracket found so far.
 */
import type { Climate } from "../../solvers/column/climate-fields.ts";

export const outcomes = { unstarted: 0, searching: 1, stable: 2, unstable: 3 } as const;
const [outcome, trials, trial, tooShallow, tooDeep, lastTrial, lastExcess] = [0, 1, 2, 3, 4, 5, 6];
export const searchLength = 7;

/** m. Ice that is stable here is said to reach the surface. */
const shallowest = 1e-4;
/** Ice evens out the temperature at its top, so it lies about this much shallower than dry ground suggests. */
const firstGuess = 0.5;
/** The excess typically falls by this for each e-fold of depth. */
const typicalSlope = -1;
const longestStep = Math.log(4);
/** An excess this small is rounding. */
const negligible = 1e-5;

export class Search {
  private readonly memory: Float64Array;

  /** `memory` starts as zeros. */
  constructor(memory: Float64Array) {
    this.memory = memory;
  }

  get outcome(): number {
    return this.memory[outcome];
  }

  get trials(): number {
    return this.memory[trials];
  }

  /** The next depth to try, or the answer. */
  get depth(): number {
    return Math.exp(this.memory[trial]);
  }

  end(result: number, depth = Number.NaN): void {
    this.memory[outcome] = result;
    this.memory[trial] = Math.log(depth);
  }

  /** Ice is unstable if it would be at every depth of the ice-free ground. */
  begin({ depths, saturation, surfaceVapour }: Climate): void {
    const excess = saturation.map((it) => Math.log(it / surfaceVapour[0]));
    const first = excess.findIndex((it) => it <= negligible);
    if (first < 0) this.end(outcomes.unstable);
    else if (first === 0) this.end(outcomes.stable, 0);
    else {
      const share = Math.min(excess[first - 1] / (excess[first - 1] - excess[first]), 1);
      const crossing = depths[first - 1] + share * (depths[first] - depths[first - 1]);
      const start = Math.log(Math.max(firstGuess * crossing, shallowest));
      this.memory.set([outcomes.searching, 0, start, -Infinity, Infinity, Number.NaN, Number.NaN]);
    }
  }

  /** Takes the excess at the depth just tried. */
  learn(excess: number, deepest: number, tolerance: number): void {
    const { memory } = this;
    const [here, top, bottom] = [memory[trial], Math.log(shallowest), Math.log(deepest)];
    const isTooShallow = excess > negligible;
    memory[trials]++;
    memory[isTooShallow ? tooShallow : tooDeep] = here;
    const next = this.stepFrom(here, excess, isTooShallow);
    const isSettled = memory[trials] > 1 && Math.abs(next - here) < tolerance;
    if (isTooShallow && here >= bottom) this.end(outcomes.unstable);
    else if (!isTooShallow && here <= top) this.end(outcomes.stable, 0);
    else if (isSettled) this.end(outcomes.stable, Math.exp(next));
    else [memory[trial], memory[lastTrial], memory[lastExcess]] = [Math.max(top, Math.min(next, bottom)), here, excess];
  }

  private stepFrom(here: number, excess: number, isTooShallow: boolean): number {
    const { memory } = this;
    const slope = memory[trials] > 1 ? (excess - memory[lastExcess]) / (here - memory[lastTrial]) : typicalSlope;
    // The first step is long enough for the slope that it measures to stand above the noise of the spin-up.
    const least = memory[trials] > 1 ? 0 : 0.1;
    const length = slope < 0 ? Math.max(least, Math.min(Math.abs(excess / slope), longestStep)) : longestStep;
    const next = here + (isTooShallow ? length : -length);
    return next >= memory[tooShallow] && next <= memory[tooDeep] ? next : (memory[tooShallow] + memory[tooDeep]) / 2;
  }
}
