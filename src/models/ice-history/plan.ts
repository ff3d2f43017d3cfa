/** A member's plan for an ice history. */

import type { Plan } from "../../contract/model.ts";
import { usualPorosity } from "../../planet/icy-ground.ts";
import { humidityOf } from "../../planet/mars.ts";
import { withIntervals } from "../../run/intervals.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import { checkDepths } from "../../solvers/column/grid.ts";
import type { ColumnPlan } from "../../solvers/column/plan.ts";
import { columnUnder, withDepth } from "../../solvers/ice/place.ts";
import { type Ages, agesOf, heldAt, isSteady, quickestCycle } from "./epoch.ts";
import type { HistoryConfig } from "./schema.ts";

export interface HistoryPlan extends Plan {
  place: HistoryConfig & { ground: { depth: number } };
  dry: ColumnPlan;
  refinement: number;
  ages: Ages;
  /** A whole number of them lies between two outputs. The orbit is held during each. */
  steps: number;
  isSteady: boolean;
  cells: number;
  porosity: number;
  /** The change in the ice's insulation, as a logarithm, after which temperatures are found again. */
  drift: number;
  depths: number[];
}

const resolutions = {
  draft: { cells: 80, drift: 0.2, stepsPerCycle: 8, fewestSteps: 20, tolerance: 0.2 },
  standard: { cells: 200, drift: 0.06, stepsPerCycle: 16, fewestSteps: 50, tolerance: 0.04 },
  fine: { cells: 500, drift: 0.02, stepsPerCycle: 40, fewestSteps: 200, tolerance: 0.01 },
};
const maxSteps = 1e6;
/** From 1 mm to 10 m. */
const usualDepths = Array.from({ length: 81 }, (_, i) => 10 ** (i / 20 - 3));

function stepsOf(config: HistoryConfig, ages: Ages): number {
  const { accuracy, numerics, output } = config;
  const { stepsPerCycle, fewestSteps } = resolutions[accuracy];
  const duration = ages.to - ages.from;
  const longest = numerics.step ?? Math.min(duration / fewestSteps, quickestCycle(config, ages) / stepsPerCycle);
  const steps = output.intervals * Math.ceil(duration / output.intervals / longest - 1e-9);
  if (steps <= maxSteps) return steps;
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
  const steps = refinement * stepsOf(config, ages);
  for (let step = 0; step < steps; step += Math.ceil(steps / 16)) {
    const t = ages.from + ((step + 0.5) * (ages.to - ages.from)) / steps;
    heldAt(config, t);
    humidityOf(body, { ...parameters, t });
  }
  const numerics = { ...config.numerics, tolerance: config.numerics.tolerance ?? usual.tolerance };
  const first = withDepth(heldAt({ ...config, numerics }, ages.from), Math.max(ice.fraction ?? 0, porosity));
  if (ice.depth !== undefined && ice.depth >= first.ground.depth)
    throw new SceneProblem("ice.depth", `is below the ground's depth of ${show(first.ground.depth)} m. Deepen that.`);
  if (ice.thickness !== undefined && ice.depth === undefined && ice.fraction === undefined)
    throw new SceneProblem("ice.thickness", "is given, but there is no ice at the start. Add ice.depth.");
  const dry = columnUnder(first, [], refinement);
  const cells = refinement * (numerics.cells ?? usual.cells);
  checkDepths(output.depths ?? [], first.ground.depth);
  const depths = output.depths ?? usualDepths;
  return {
    dry,
    refinement,
    ages,
    steps,
    cells,
    porosity,
    depths,
    place: { ...first, body },
    isSteady: isSteady(config),
    drift: usual.drift / refinement,
    batchKey: [dry.setup.nodes.length, dry.columns, cells, steps].join(),
    updates: (steps * dry.updates) / 4,
    reals: 2 * dry.reals + cells + (output.intervals + 1) * (depths.length + 5),
    numerics: { ...dry.numerics, "ice cells": cells, "long steps": steps },
    warnings: dry.setup.drive.warnings,
  };
}
