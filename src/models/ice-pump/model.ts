/** `model: ice-pump`: whether daily heating drives water from the surface of an airless body into its soil. */

import type { Layout, Model } from "../../contract/model.ts";
import type { Device } from "../../device/device.ts";
import { evenlySpaced } from "../../numerics/interpolation.ts";
import { expandPlanet } from "../../planet/presets.ts";
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { batchOf, type Job, outputOf } from "../../run/job.ts";
import { survey } from "../../solvers/column/survey.ts";
import { balanceOf } from "./batch.ts";
import { type PumpConfig, type PumpPlan, planPump, pumpSchema } from "./plan.ts";

function layout({ config: { output } }: PumpPlan): Layout {
  const phases = Float64Array.from(evenlySpaced([0, 360], output.intervals));
  const variable = (dimensions: string[], units: string, description: string) => ({ dimensions, units, description });
  return {
    dimensions: {
      phase: { values: phases, units: "degrees", description: "phase of the cycle, from noon" },
      depth: { values: Float64Array.from(output.depths), units: "m", description: "depth" },
    },
    variables: {
      surface_coverage: variable(["phase"], "1", "monolayers on the surface"),
      surface_coverage_mean: { ...variable([], "1", "mean monolayers on the surface"), tolerance: Infinity },
      surface_coverage_max: variable([], "1", "most monolayers on the surface"),
      desorption_mean: variable([], "m-2 s-1", "mean desorption from the surface"),
      sublimation_mean: variable(["depth"], "m-2 s-1", "mean sublimation of ice"),
      ice_pumped: variable([], "1", "1 where ice is pumped into the ground"),
      ice_table_depth: { ...variable([], "m", "depth below which ice builds up"), tolerance: Infinity },
      adsorbate_coverage: variable(["depth"], "1", "monolayers on buried grains"),
    },
  };
}

/** One spin-up is all the work, so there is nothing to remember. */
function jobOf(plans: PumpPlan[], device: Device): Job {
  const members: Parameters<typeof outputOf>[0] = [];
  return {
    memory: {},
    failures: new Map(),
    async *work() {
      const columns = plans.map((it) => it.column);
      for (const [i, finding] of (yield* survey(columns, device, [0, 0.7])).entries()) {
        members.push(typeof finding === "string" ? finding : balanceOf(plans[i], finding.temperature));
        yield 0.7 + (0.3 * i) / plans.length;
      }
    },
    collect: () => outputOf(members),
  };
}

function panels({ dimensions, ensembleDimensions }: Result): Panel[] {
  const x = ensembleDimensions.find((it) => dimensions[it].values.length > 1);
  return [
    { kind: "lines", title: "Water on the surface", y: ["surface_coverage"], x: "phase" },
    { kind: "lines", title: "Adsorbed water, down to where ice forms", y: ["adsorbate_coverage"], x: "depth" },
    ...(x ? [{ kind: "lines", title: "Depth to pumped ice", y: ["ice_table_depth"], x } as Panel] : []),
  ];
}

export const icePump: Model<PumpConfig, PumpPlan> = {
  schema: pumpSchema,
  expand: expandPlanet,
  plan: planPump,
  layout,
  start: async (plans, device) => batchOf(jobOf(plans, device)),
  panels,
};
