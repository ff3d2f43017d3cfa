/** Backward differentiation formulas for steps of any length. */

/** The latest states of a march, from which the rate of change at its next is rate · (u − latest) + drift. */
export class BackwardDifferences {
  readonly drift: Float64Array;
  rate = 0;
  /** The latest first. */
  private readonly states: Float64Array[];
  /** The steps between those states that are in use. */
  private steps: number[] = [];

  constructor(order: number, start: Float64Array) {
    this.states = Array.from({ length: order }, () => start.slice());
    this.drift = new Float64Array(start.length);
  }

  get latest(): Float64Array {
    return this.states[0];
  }

  /** Forgets the past, as after a jump. The next step is backward Euler, and the order then climbs. */
  restart(): void {
    this.steps = [];
  }

  /** Pretends that the latest state has always been, and was reached in steps of this length. */
  assumeRest(step: number): void {
    for (const state of this.states) state.set(this.latest);
    this.steps = this.states.slice(1).map(() => step);
  }

  /** Sets `rate` and `drift` for a step, by differentiating the polynomial through the states. */
  prepare(step: number): void {
    const { drift, latest, states } = this;
    const ages = [step];
    for (const it of this.steps) ages.push(ages[ages.length - 1] + it);
    this.rate = 0;
    for (const age of ages) this.rate += 1 / age;
    drift.fill(0);
    for (let k = 1; k < ages.length; k++) {
      let weight = -1 / ages[k];
      for (let j = 0; j < ages.length; j++) if (j !== k) weight *= ages[j] / (ages[j] - ages[k]);
      const past = states[k];
      for (let i = 0; i < drift.length; i++) drift[i] += weight * (past[i] - latest[i]);
    }
  }

  accept(step: number, state: Float64Array): void {
    const oldest = this.states.pop() as Float64Array;
    oldest.set(state);
    this.states.unshift(oldest);
    if (this.steps.unshift(step) === this.states.length) this.steps.pop();
  }
}
