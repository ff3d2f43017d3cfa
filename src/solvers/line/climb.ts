/** One member's way through finer and finer resolutions, until it meets its accuracy or can go no further. */
import type { Precision } from "../../device/device.ts";
import { show } from "../../scene/problem.ts";
import { type Change, errorAfter, largestChange } from "./convergence.ts";
import type { Outcome } from "./march.ts";
import type { LinePlan, Output } from "./problem.ts";
import type { Resolution } from "./refinement.ts";

/** Before the step is blamed no more, and the fault is taken to be the scene's. */
const mostRetries = 3;
/** A discontinuity changes by as much on every grid. */
const stalledShare = 0.8;
const mostStalls = 4;

interface Progress {
  /** The resolution to run next, if any. */
  next?: Resolution;
  /** Whether that run is the doubled one which ends a verification. */
  doubling?: boolean;
  retries: number;
  /** Runs in a row that changed the result nearly as much as the one before. */
  stalls: number;
  /** The latest run that succeeded. */
  reached?: Resolution;
  change?: Change;
  error?: number;
  failure?: string;
}

export class Climb {
  readonly plan: LinePlan;
  progress: Progress;
  /** Those of the latest run that succeeded. */
  samples: Float64Array = new Float64Array(0);

  constructor(plan: LinePlan) {
    this.plan = plan;
    this.progress = { next: plan.refinement.first, retries: 0, stalls: 0 };
  }

  /** Takes in the run at `progress.next`, and chooses the one after. */
  record(outcome: Outcome, outputs: Output[], precision: Precision): void {
    const { plan, progress } = this;
    const { refinement } = plan;
    const resolution = progress.next as Resolution;
    if (outcome.fault) {
      progress.next = progress.retries++ < mostRetries ? refinement.safer(resolution) : undefined;
      if (!progress.next) progress.failure = plan.explain(outcome.fault);
      return;
    }
    if (progress.reached) {
      const change = largestChange(plan, outputs, this.samples, outcome, precision);
      progress.error = errorAfter(change.size, progress.change?.size ?? Number.NaN);
      progress.stalls = change.size > stalledShare * (progress.change?.size ?? Infinity) ? progress.stalls + 1 : 0;
      progress.change = change;
    }
    this.samples = outcome.samples;
    progress.reached = resolution;
    progress.next =
      progress.doubling || this.isAccurate || progress.stalls >= mostStalls ? undefined : refinement.finer(resolution);
    if (!progress.next && refinement.doubles && !progress.doubling)
      Object.assign(progress, { next: refinement.doubled(resolution), doubling: true });
  }

  /** Ends the climb where the device cannot run the next resolution. */
  stop(reason: string): void {
    this.progress.next = undefined;
    if (!this.progress.reached || this.progress.doubling) this.progress.failure = reason;
  }

  get warning(): string | undefined {
    const { tolerance, choosesCells, choosesStep, needs } = this.plan.refinement;
    const { reached, change, error = 0, failure } = this.progress;
    if (failure || !reached || this.isAccurate || !(choosesCells || choosesStep)) return undefined;
    const stopped = `Refinement stopped at ${reached.cells} cells and a step of ${show(reached.step)} s`;
    const remedy = choosesStep
      ? "To go further, set numerics.cells and numerics.step."
      : "Shorten the step, or remove it.";
    if (!change) return `${stopped}, before the error could be estimated. ${remedy}`;
    const where = `near x = ${show(change.x)} m, t = ${show(change.time)} s`;
    return `${stopped}, with an error of about ${show(Number(error.toPrecision(2)))} of the range ${where}, above the ${tolerance} asked for. ${needs.advice ?? remedy}`;
  }

  private get isAccurate(): boolean {
    return (this.progress.error ?? Infinity) <= this.plan.refinement.tolerance;
  }
}
