/** `model: electrode`: the current at an electrode, for any mechanism and technique. Oxidation current is positive. */

import type { Model } from "../../contract/model.ts";
import { startMapBatch } from "./map/batch.ts";
import { measuring } from "./measured.ts";
import { panels } from "./panels.ts";
import { type ElectrodePlan, planElectrode } from "./plan.ts";
import { checkRateUnits } from "./rate-units.ts";
import { layoutOf } from "./results.ts";
import { type ElectrodeConfig, electrodeSchema } from "./schema.ts";
import { ThreadedBatch } from "./threaded-batch.ts";

export const electrode: Model<ElectrodeConfig, ElectrodePlan> = {
  schema: electrodeSchema,
  expand: checkRateUnits,
  plan: planElectrode,
  layout: (plan) => layoutOf(plan.experiment),
  start: async (plans, device) =>
    plans[0].experiment.solver === "map" ? startMapBatch(plans, device) : new ThreadedBatch(plans, device),
  panels,
  measuring,
};
