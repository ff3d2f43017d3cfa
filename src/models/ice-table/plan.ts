/** The keys of an ice-table scene, which docs/mars.md explains, and a member's plan. */
import * as z from "zod";
import type { Plan } from "../../contract/model.ts";
import { usualPorosity } from "../../planet/icy-ground.ts";
import { steadyHumidityOf } from "../../planet/mars.ts";
import { count, quantity } from "../../scene/fields.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import type { ColumnPlan } from "../../solvers/column/plan.ts";
import { columnUnder, period, placeKeys, thermalNumerics, withDepth } from "../../solvers/ice/place.ts";

export const tableSchema = z.strictObject({
  ...placeKeys,
  ice: z
    .strictObject({
      depth: quantity("m", { min: 0 }).optional().describe("Puts the table here, in place of the search."),
      fraction: quantity("1", { min: 0, max: 1 }).optional().describe("Of the volume. By default, full pores."),
    })
    .prefault({}),
  time: z.strictObject({ period }).prefault({}),
  numerics: thermalNumerics
    .extend({ maxTrials: count(1, 1000).prefault(30).describe("Depths that the search may try.") })
    .prefault({}),
});

export type TableConfig = z.output<typeof tableSchema>;

export interface TablePlan extends Plan {
  place: TableConfig & { ground: { depth: number } };
  dry: ColumnPlan;
  fraction: number;
  vapourPressure: number;
  refinement: number;
  /** The search ends on a step smaller than this share of the depth. */
  depthTolerance: number;
}

const depthTolerances = { draft: 0.03, standard: 0.01, fine: 0.002 };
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
    vapourPressure: steadyHumidityOf(body, parameters, "Give its mean, or use model: ice-history."),
    batchKey: `${dry.setup.nodes.length} ${dry.columns}`,
    updates: typicalTrials * dry.updates,
    reals: 2 * dry.reals,
    numerics: { ...dry.numerics, "depth within (%)": 100 * depthTolerance },
    warnings: dry.setup.drive.warnings,
  };
}
