import type { Rungs } from "../../accuracy/laddered.ts";
import type { Plan } from "../../contract/model.ts";
import { SceneProblem } from "../../scene/problem.ts";
import type { ColumnPlan } from "../../solvers/column/plan.ts";
import { sampledColumn } from "../../solvers/ice/cycle.ts";
import type { PumpConfig } from "./schema.ts";

export interface PumpPlan extends Plan {
  config: PumpConfig;
  /** Its depths are the output's, and then the surface. */
  column: ColumnPlan;
  /** Of the film, in a cycle. */
  steps: number;
  /** A share of the coverages and the rates. */
  tolerance: number;
}

const samplesFor = { draft: 96, standard: 384, fine: 1536 };
const tolerances = { draft: 0.5, standard: 0.1, fine: 0.025 };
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
    tolerance: tolerances[accuracy],
    promise: { tolerance: tolerances[accuracy], units: "1" },
    evidence: { doubt: column.evidence?.doubt },
    nanoseconds: 2 * (column.nanoseconds ?? 2),
    updates,
    warnings,
    batchKey: "",
    reals: 3 * reals,
    numerics: { ...column.numerics, "film steps": steps },
  };
}

export function rungsOf(): Rungs {
  return {
    gain: 3,
    coarsest: -2,
    finest: 2,
    given: false,
    remedy: "The site may be at the edge of pumping. Raise accuracy.",
  };
}
