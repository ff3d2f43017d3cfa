/** The keys of an ice-pump scene, which docs/ice-pump.md explains, and a member's plan. */
import * as z from "zod";
import type { Plan } from "../../contract/model.ts";
import { count, quantity } from "../../scene/fields.ts";
import { SceneProblem } from "../../scene/problem.ts";
import type { ColumnPlan } from "../../solvers/column/plan.ts";
import { sampledColumn } from "../../solvers/ice/cycle.ts";
import { period, placeKeys } from "../../solvers/ice/place.ts";

const rate = quantity("m-2 s-1", { min: 0, max: 1e30 });

export const pumpSchema = z.strictObject({
  ...placeKeys,
  water: z
    .strictObject({
      supply: rate.prefault(1e12).describe("Molecules that arrive on the surface."),
      weathering: rate.prefault(1e12).describe("Molecules that are destroyed in a thick film."),
      desorption: rate.optional().describe("Fixes the mean rate at which molecules leave the film."),
    })
    .prefault({}),
  time: z.strictObject({ period }).prefault({}),
  output: z
    .strictObject({
      intervals: count(1, 10_000).prefault(96),
      depths: z
        .array(quantity("m", { min: 0 }))
        .min(1)
        .max(255)
        .prefault(Array.from({ length: 31 }, (_, i) => i / 100)),
    })
    .prefault({}),
});

export type PumpConfig = z.output<typeof pumpSchema>;

export interface PumpPlan extends Plan {
  config: PumpConfig;
  /** Its depths are the output's, and then the surface. */
  column: ColumnPlan;
  /** Of the film, in a cycle. */
  steps: number;
}

const samplesFor = { draft: 96, standard: 384, fine: 1536 };
const stepsPerSample = 16;

export function planPump(config: PumpConfig, refinement: number): PumpPlan {
  const { accuracy, body, output } = config;
  if (body?.atmosphere) throw new SceneProblem("body", "has an atmosphere. Use model: ice-table, or an airless body.");
  const unordered = output.depths.findIndex((it, i, all) => it <= all[i - 1]);
  if (unordered >= 0) throw new SceneProblem(["output", "depths", unordered], "is out of order. List rising depths.");
  const column = sampledColumn(config, [...output.depths, 0], samplesFor[accuracy] * refinement, refinement);
  const steps = stepsPerSample * (column.setup.span.times.length - 1);
  const { updates, reals, warnings } = column;
  return {
    config,
    column,
    steps,
    updates,
    warnings,
    batchKey: "",
    reals: 3 * reals,
    numerics: { ...column.numerics, "film steps": steps },
  };
}
