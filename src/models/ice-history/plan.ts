/** A member's plan for an ice history. */

import type { Rungs } from "../../accuracy/laddered.ts";
import type { Plan } from "../../contract/model.ts";
import { usualPorosity } from "../../planet/icy-ground.ts";
import { humidityOf } from "../../planet/mars.ts";
import { withIntervals } from "../../run/intervals.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import { checkDepths } from "../../solvers/column/grid.ts";
import type { ColumnPlan } from "../../solvers/column/plan.ts";
import { Clock } from "../../solvers/ice/clock.ts";
import { coarsestLevelOf, columnUnder, withDepth } from "../../solvers/ice/place.ts";
import { type Ages, agesOf, forcingsOf, heldAt, isSteady } from "./epoch.ts";
import type { HistoryConfig } from "./schema.ts";

export interface HistoryPlan extends Plan {
  place: HistoryConfig & { ground: { depth: number } };
  dry: ColumnPlan;
  refinement: number;
  ages: Ages;
  clock: Clock;
  /** The steps for which an orbit is held: more than one on the coarser rungs. */
  held: number;
  /** A share of the depths and masses. */
  tolerance: number;
  isSteady: boolean;
  cells: number;
  porosity: number;
  /** The change in the ice's insulation, as a logarithm, after which temperatures are found again. */
  drift: number;
  depths: number[];
}

const resolutions = {
  draft: { cells: 80, drift: 0.2, stepsPerCycle: 8, fewestSteps: 20, settled: 0.2, tolerance: 0.25 },
  standard: { cells: 200, drift: 0.06, stepsPerCycle: 16, fewestSteps: 50, settled: 0.04, tolerance: 0.08 },
  fine: { cells: 500, drift: 0.02, stepsPerCycle: 40, fewestSteps: 200, settled: 0.01, tolerance: 0.03 },
};
const maxSteps = 1e6;
/** From 1 mm to 10 m. */
const usualDepths = Array.from({ length: 81 }, (_, i) => 10 ** (i / 20 - 3));

function clockOf(config: HistoryConfig, { from, to }: Ages, refinement: number): Clock {
  const { accuracy, numerics, output } = config;
  const { stepsPerCycle, fewestSteps } = resolutions[accuracy];
  const pace = numerics.step
    ? { longest: numerics.step, stepsPerCycle: 3 }
    : { longest: (to - from) / fewestSteps, stepsPerCycle };
  const pacing = { box: { t: [from, to] as const }, intervals: output.intervals, multiple: 1, ...pace };
  const clock = new Clock(forcingsOf(config), pacing, Math.max(refinement, 1));
  const { steps } = clock;
  if (steps <= maxSteps) return clock;
  throw new SceneProblem(
    "time",
    `needs ${show(steps)} steps, and the limit is ${show(maxSteps)}. Shorten the run, or give a longer numerics.step.`,
  );
}

export function planHistory(given: HistoryConfig, refinement: number): HistoryPlan {
  const ages = agesOf(given);
  const config = withIntervals(given, ages.to - ages.from);
  const { accuracy, body, ground, ice, output, parameters } = config;
  const usual = resolutions[accuracy];
  const porosity = ground.porosity ?? usualPorosity;
  if (porosity === 0) throw new SceneProblem("ground.porosity", "is 0, so no vapour can pass. Raise it.");
  if (ground.radius !== undefined && (ice.fraction ?? 0) > porosity)
    throw new SceneProblem(
      "ground.radius",
      "cannot be combined with massive ice, whose loss would shrink the sphere. Remove it, or keep ice.fraction within ground.porosity.",
    );
  const clock = clockOf(config, ages, refinement);
  const { steps } = clock;
  for (let step = 0; step < steps; step += Math.ceil(steps / 16)) {
    const t = clock.timeAfter(step + 0.5);
    heldAt(config, t);
    humidityOf(body, { ...parameters, t });
  }
  const numerics = { ...config.numerics, tolerance: config.numerics.tolerance ?? usual.settled };
  const first = withDepth(heldAt({ ...config, numerics }, ages.from), Math.max(ice.fraction ?? 0, porosity));
  if (ice.depth !== undefined && ice.depth >= first.ground.depth)
    throw new SceneProblem("ice.depth", `is below the ground's depth of ${show(first.ground.depth)} m. Deepen that.`);
  if (ice.thickness !== undefined && ice.depth === undefined && ice.fraction === undefined)
    throw new SceneProblem("ice.thickness", "is given, but there is no ice at the start. Add ice.depth.");
  // At a quarter of its resolution a column shows no order, so the coarser rungs lie closer.
  const fineness = refinement < 1 ? Math.sqrt(refinement) : refinement;
  const dry = columnUnder(first, [], fineness);
  const cells = Math.ceil(refinement * (numerics.cells ?? usual.cells));
  checkDepths(output.depths ?? [], first.ground.depth);
  const depths = output.depths ?? usualDepths;
  return {
    dry,
    refinement: fineness,
    ages,
    clock,
    held: Math.max(1, 1 / refinement),
    tolerance: usual.tolerance,
    promise: { tolerance: usual.tolerance, units: "1" },
    evidence: { doubt: clock.doubt ?? dry.evidence?.doubt },
    nanoseconds: dry.nanoseconds,
    cells,
    porosity,
    depths,
    place: { ...first, body },
    isSteady: isSteady(config),
    drift: usual.drift / refinement,
    batchKey: [dry.setup.nodes.length, dry.columns, cells, clock.key].join(),
    updates: (steps * dry.updates) / 4,
    // Three rungs keep their outputs, in f64.
    reals: 2 * dry.reals + cells + 6 * (output.intervals + 1) * (depths.length + 5),
    numerics: { ...dry.numerics, "ice cells": cells, "long steps": steps },
    warnings: [],
  };
}

/** An orbit is held at the middle of its step, which is of second order but for fronts. */
export function rungsOf({ numerics }: HistoryConfig, { clock, dry }: HistoryPlan): Rungs {
  const given = Boolean(
    numerics.cells ?? numerics.step ?? numerics.nodes ?? numerics.stepsPerDay ?? numerics.tolerance,
  );
  const remedy = given ? undefined : "Give more numerics.cells and a shorter numerics.step.";
  return {
    gain: 3,
    coarsest: Math.max(coarsestLevelOf(dry), -Math.floor(Math.log2(clock.steps))),
    finest: given ? 2 : 1,
    given,
    remedy,
  };
}
