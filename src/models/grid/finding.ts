/** The run that a study accepts, and what is said of it: its values, its error, and any warning or failure. */
import { show } from "../../scene/problem.ts";
import { cellCount } from "./body.ts";
import { hasDiverged } from "./comparison.ts";
import { bodyOf, type GridPlan, shapeOf } from "./plan.ts";
import type { Outcome, Trial } from "./runs/run.ts";
import { meanRate, startingSpeed } from "./stiffness.ts";

export interface Finding {
  trial: Trial;
  outcome: Outcome;
  /** As shares of the range. NaN where there was nothing to compare with. */
  stepError: number;
  meshError: number;
  warnings: string[];
  coupling?: number[];
}

const rounded = (share: number) => show(Number(share.toPrecision(2)));

/**
 * Steps beyond which two runs would agree and both be wrong. Past `conducting` the scheme barely conducts. Past
 * `damping` a jump in the quickest cells lives on, since a mode of rate λ decays only as exp(-4 t / λ h²).
 */
export function blindSteps(plan: GridPlan, level: number): { conducting: number; damping: number } {
  const { scheme, timeScale, setting, spread } = plan;
  const body = bodyOf(plan, level);
  const rate = meanRate(body);
  const excited = scheme.stability === "stable" ? startingSpeed(body, setting, spread) / spread : 0;
  return {
    conducting: scheme.lags ? 2 / rate : Math.sqrt((8 * timeScale) / rate),
    damping: Math.sqrt((8 * timeScale) / excited),
  };
}

function blindness(plan: GridPlan, level: number, step: number): string | undefined {
  const { conducting, damping } = blindSteps(plan, level);
  if (step > conducting) return "conducts too slowly on these cells";
  return step > damping
    ? `cannot damp a jump in the quickest cells, which takes ${rounded(damping)} s or less`
    : undefined;
}

export function errorOf({ stepError, meshError }: Finding): number {
  return Number.isNaN(meshError) ? stepError : meshError + (stepError || 0);
}

export function warningsOf(plan: GridPlan, finding: Finding): string[] {
  const { clock, config, tolerance, isMeshGiven } = plan;
  const { trial, stepError, meshError } = finding;
  const asked = `more than the ${tolerance} of accuracy: ${config.accuracy}`;
  const step = clock && !config.numerics.controller ? clock.duration / trial.steps : 0;
  const remedy = clock?.steps
    ? "Take more steps, or remove the key to have them chosen."
    : "Give numerics more steps or a smaller tolerance.";
  const warnings: string[] = [];
  if (stepError > tolerance) {
    const size =
      stepError < Infinity ? `errs by about ${rounded(stepError)} of the range, ${asked}` : "is close to diverging";
    warnings.push(`The step is too coarse: the run ${size}. ${remedy}`);
  } else if (step > 0 && !plan.scheme.limit) {
    const fault = blindness(plan, trial.level, step);
    if (fault)
      warnings.push(`The step is too coarse: at ${show(step)} s ${config.numerics.scheme} ${fault}. ${remedy}`);
  }
  const [imbalance] = finding.outcome.imbalance;
  if (!clock && imbalance > tolerance)
    warnings.push(`Rounding leaves the heat flows out of balance by ${rounded(imbalance)}, ${asked}. Use f64.`);
  if (!isMeshGiven && Number.isNaN(meshError))
    warnings.push(
      "The mesh is too large to be checked against a finer one. Give numerics.cells, and compare runs yourself.",
    );
  else if (!isMeshGiven && !(stepError > tolerance) && errorOf(finding) > tolerance)
    warnings.push(
      `The finest mesh tried still errs by about ${rounded(errorOf(finding))} of the range, ${asked}. Give numerics.cells with mesh: graded, or lower the accuracy.`,
    );
  return warnings;
}

export function failureOf({ outcome }: Finding, plan: GridPlan): string | undefined {
  if (outcome.unsound.some(Boolean)) return "A conductivity became negative or undefined. Check its expression.";
  if (hasDiverged(outcome, plan))
    return `The temperature diverged. Check the sources${plan.clock ? ", or take a shorter step" : ""}.`;
  if (!outcome.stalled[0]) return undefined;
  return plan.clock
    ? "The controller's step fell to nothing. Loosen its tolerance, or use f64."
    : "The steady solver did not converge. Use f64, or start it nearer the answer with initialTemperature.";
}

export function valuesOf(finding: Finding, plan: GridPlan): Record<string, ArrayLike<number>> {
  const { outcome, trial, coupling = [] } = finding;
  return {
    ...outcome,
    coupling,
    error_estimate: [errorOf(finding)],
    energy_imbalance: outcome.imbalance,
    cells: [cellCount(shapeOf(plan, trial.level))],
    [plan.clock ? "steps" : "iterations"]: outcome.count,
  };
}
