import type { Rungs } from "../../accuracy/laddered.ts";
import type { Plan } from "../../contract/model.ts";
import { usualPorosity } from "../../planet/icy-ground.ts";
import { steadyHumidityOf } from "../../planet/mars.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import type { ColumnPlan } from "../../solvers/column/plan.ts";
import { coarsestLevelOf, columnUnder, withDepth } from "../../solvers/ice/place.ts";
import type { TableConfig } from "./schema.ts";

export interface TablePlan extends Plan {
  place: TableConfig & { ground: { depth: number } };
  dry: ColumnPlan;
  fraction: number;
  vapourPressure: number;
  refinement: number;
  /** The search ends on a step smaller than this share of the depth. */
  depthTolerance: number;
  /** The share of the depth that is promised. */
  tolerance: number;
}

const depthTolerances = { draft: 0.03, standard: 0.01, fine: 0.002 };
const tolerances = { draft: 0.2, standard: 0.05, fine: 0.015 };
const typicalTrials = 4;

export function planTable(config: TableConfig, refinement: number): TablePlan {
  const { body, ground, ice, accuracy, parameters } = config;
  if (!body?.atmosphere)
    throw new SceneProblem("body.atmosphere", "is missing, and ice is never stable under a vacuum. Use body: mars.");
  const fraction = ice.fraction ?? ground.porosity ?? usualPorosity;
  const place = withDepth(config, fraction);
  if (ice.depth !== undefined && ice.depth >= place.ground.depth)
    throw new SceneProblem("ice.depth", `is below the ground's depth of ${show(place.ground.depth)} m. Deepen that.`);
  const dry = columnUnder(place, [], refinement);
  const depthTolerance = depthTolerances[accuracy] / refinement;
  return {
    place,
    dry,
    fraction,
    refinement,
    depthTolerance,
    tolerance: tolerances[accuracy],
    promise: { tolerance: tolerances[accuracy], units: "1" },
    evidence: { doubt: dry.evidence?.doubt },
    nanoseconds: dry.nanoseconds,
    vapourPressure: steadyHumidityOf(body, parameters, "Give its mean, or use model: ice-history."),
    batchKey: `${dry.setup.nodes.length} ${dry.columns}`,
    updates: (ice.depth === undefined ? typicalTrials : 1) * dry.updates,
    reals: 2 * dry.reals,
    numerics: { ...dry.numerics, "depth within (%)": 100 * depthTolerance },
    warnings: [],
  };
}

export function rungsOf({ numerics }: TableConfig, { dry }: TablePlan): Rungs {
  const given = Boolean(numerics.nodes ?? numerics.stepsPerDay ?? numerics.tolerance);
  const remedy = given ? undefined : "The site may be at the edge of stability. Raise accuracy.";
  return { gain: 4, coarsest: coarsestLevelOf(dry), finest: given ? 2 : 1, given, remedy };
}
