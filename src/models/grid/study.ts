/**
 * Finds the resolution that one member needs, by comparing runs. A study yields the trials that it wants, and gets
 * their outcomes back. It depends on nothing else, so replaying the outcomes restores it.
 */
import { cellCount } from "./body.ts";
import type { Clock } from "./clock.ts";
import { difference, hasDiverged } from "./comparison.ts";
import { blindSteps, errorOf, type Finding, warningsOf } from "./finding.ts";
import {
  bodyOf,
  firstLevelOf,
  type GridPlan,
  isAffordable,
  maxChosenCells,
  maxReals,
  realsFor,
  shapeOf,
} from "./plan.ts";
import { nominalSteps } from "./runs/controlled.ts";
import type { Outcome, Trial } from "./runs/run.ts";
import { fastestRate } from "./stiffness.ts";

export type Study<T> = Generator<Trial, T, Outcome>;

/** A given step is checked at twice its length, or at four times in a run of more updates than this. */
const manyUpdates = 5e8;
/** Halving the cells divides the error by 4 in a smooth field, and by 2 beside the worst corners. */
const meshGains = { least: 1.5, unknown: 2, usual: 3, most: 4 };

function trialOf(plan: GridPlan, level: number, steps: number): Trial {
  return { level, steps, field: plan.outputs.heldValues > 0 && level >= firstLevelOf(plan) ? "held" : "none" };
}

/** A power of two, times the number of outputs if they are evenly spaced, so that similar members share their runs. */
function firstSteps(plan: GridPlan, { duration, times }: Clock, level: number): number {
  const { scheme, config, tolerance, timeScale, setting } = plan;
  if (config.numerics.controller) return nominalSteps / 2;
  const stable = scheme.limit ? (0.9 * scheme.limit) / fastestRate(bodyOf(plan, level), setting) : Infinity;
  const { conducting, damping } = blindSteps(plan, level);
  // In one dimension ADI is Crank-Nicolson, whose error in a smooth field does not grow as the cells shrink.
  const isUnsplit = config.numerics.scheme === "adi" && plan.dimensions === 1;
  const accurate = Math.min(conducting * (scheme.lags || isUnsplit ? 1 : 2 * Math.sqrt(tolerance)), damping);
  const unit = scheme.stride * (config.output.interval ? times.length - 1 : 1);
  return unit * 2 ** Math.max(0, Math.ceil(Math.log2(duration / Math.min(stable, accurate, timeScale / 4) / unit)));
}

/** Halves the step until that changes little. The difference is reported whole: a third of it can be too hopeful. */
function* chooseStep(plan: GridPlan, clock: Clock, level: number, least: number): Study<Finding> {
  const { tolerance, isMeshGiven, scheme } = plan;
  let steps = Math.max(firstSteps(plan, clock, level), least);
  while (!scheme.limit && steps > 4 && !isAffordable(plan, level, 2 * steps)) steps /= 2;
  let coarse = yield { level, steps, field: "none" };
  for (let failures = 0; ; ) {
    steps *= 2;
    const trial = trialOf(plan, level, steps);
    const outcome = yield trial;
    const stepError = difference(coarse, outcome, plan, false);
    failures += Number(stepError === Infinity);
    const isGoodEnough = stepError <= (isMeshGiven ? tolerance : tolerance / 2);
    if (isGoodEnough || failures > 6 || !isAffordable(plan, level, 2 * Math.max(outcome.count[0], steps)))
      return { trial, outcome, stepError, meshError: Number.NaN, warnings: [] };
    coarse = outcome;
  }
}

/** Runs the step that the scene gives, and checks it by a run at another. */
function* checkStep(plan: GridPlan, level: number, steps: number): Study<Finding> {
  const { scheme, config, isMeshGiven, refinement, outputs } = plan;
  const isLong = cellCount(shapeOf(plan, level)) * steps > manyUpdates;
  const ratio = !config.numerics.controller && (scheme.limit || steps < 16) ? 2 : isLong ? 1 / 4 : 1 / 2;
  const other = config.numerics.check ? yield { level, steps: ratio * steps, field: "none" } : undefined;
  const trial = trialOf(plan, level, steps);
  if (isMeshGiven && refinement === 1 && outputs.points && outputs.heldValues === 0) trial.field = "streamed";
  const outcome = yield trial;
  // Scaled to the difference that twice the step would have made.
  const scale = (2 ** scheme.order - 1) / Math.abs(ratio ** -scheme.order - 1);
  const stepError = other ? Math.min(scale, 2) * difference(other, outcome, plan, false) : Number.NaN;
  return { trial, outcome, stepError, meshError: Number.NaN, warnings: [] };
}

function* solveAt(plan: GridPlan, level: number, leastSteps: number): Study<Finding> {
  const { clock, config } = plan;
  const given = config.numerics.tolerance === undefined ? clock?.steps : nominalSteps;
  if (clock) return yield* given ? checkStep(plan, level, given) : chooseStep(plan, clock, level, leastSteps);
  const trial = trialOf(plan, level, 0);
  return { trial, outcome: yield trial, stepError: Number.NaN, meshError: Number.NaN, warnings: [] };
}

/** Halving the cells of a large 3D problem costs eight times as much, so a smaller rise is taken if it promises enough. */
function nextLevel({ clock, tolerance }: GridPlan, { trial: { level }, meshError }: Finding): number {
  const rise = Math.log2(1.5);
  return level + (!clock && level >= 1 && meshError < 0.85 * tolerance * meshGains.usual ** rise ? rise : 1);
}

function mayRefine(plan: GridPlan, finding: Finding): boolean {
  const { clock, scheme, tolerance } = plan;
  const { trial, outcome, stepError } = finding;
  const shape = shapeOf(plan, nextLevel(plan, finding));
  if (cellCount(shape) > maxChosenCells || realsFor(plan, shape) > maxReals / 2) return false;
  if (outcome.stalled[0] || hasDiverged(outcome, plan)) return false;
  if (!clock || trial.level < firstLevelOf(plan)) return true;
  // At a given step, finer cells only add to the error in time.
  if (clock.steps) return !scheme.limit && !(stepError > tolerance);
  return isAffordable(plan, trial.level + 1, (scheme.limit || scheme.lags ? 4 : 2) * outcome.count[0]);
}

function* chooseMesh(plan: GridPlan): Study<Finding> {
  let finding = yield* solveAt(plan, 0, 0);
  let [gain, lastChange] = [meshGains.unknown, 0];
  while (
    !plan.isMeshGiven &&
    !(errorOf(finding) <= plan.tolerance && finding.meshError >= 0) &&
    mayRefine(plan, finding)
  ) {
    const coarse = finding;
    const level = nextLevel(plan, coarse);
    finding = yield* solveAt(plan, level, plan.config.numerics.controller ? 0 : coarse.trial.steps / 2);
    const rise = level - coarse.trial.level;
    const change = difference(coarse.outcome, finding.outcome, plan, true);
    // Two halvings in a row show how fast the error falls.
    if (rise > 0.9 && lastChange > 0) gain = Math.min(Math.max(lastChange / change, meshGains.least), meshGains.most);
    finding.meshError = change / (gain ** rise - 1);
    lastChange = rise > 0.9 ? change : 0;
    // What barely converges is singular, and finer meshes would only spend time.
    if (gain === meshGains.least && level >= 3) break;
  }
  return finding;
}

/** L_ij is the heat that reaches air j for each kelvin of air i. It is symmetric, so the last air needs no run. */
function* couplingOf({ outputs: { airs, boundaries } }: GridPlan, level: number): Study<number[]> {
  const rows: number[][] = [];
  for (const unit of airs.slice(0, -1)) {
    const { heat_flow } = yield { level, steps: 0, field: "none", unit };
    rows.push(airs.map((it) => -heat_flow[boundaries.indexOf(it)]));
  }
  return airs.flatMap((_, i) => airs.map((_, j) => (i === j ? 0 : rows[Math.min(i, j)][Math.max(i, j)])));
}

export function* study(plan: GridPlan): Study<Finding> {
  const { outputs, refinement, mesh, scheme } = plan;
  const finding = yield* chooseMesh(plan);
  if (finding.outcome.stalled[0] || hasDiverged(finding.outcome, plan)) return finding;
  finding.warnings = warningsOf(plan, finding);
  const { level, steps, field } = finding.trial;
  if (refinement > 1 || (outputs.points && field === "none")) {
    const finer = mesh && realsFor(plan, shapeOf(plan, level + 1)) <= maxReals ? Math.log2(refinement) : 0;
    const factor = scheme.limit || scheme.lags ? refinement ** 2 : refinement;
    finding.trial = {
      level: level + finer,
      steps: factor * steps,
      field: outputs.heldValues > 0 ? "held" : "streamed",
    };
    finding.outcome = yield finding.trial;
  }
  if (outputs.airs.length > 0) finding.coupling = yield* couplingOf(plan, finding.trial.level);
  return finding;
}
