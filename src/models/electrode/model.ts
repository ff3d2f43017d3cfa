/** `model: electrode`: the current at an electrode, for any mechanism and technique. Oxidation current is positive. */

import type { Model } from "../../contract/model.ts";
import { startBatch } from "./batch.ts";
import { measuring } from "./measured.ts";
import { type ElectrodePlan, planElectrode } from "./plan.ts";
import { checkRateUnits } from "./rate-units.ts";
import { layoutOf, panels } from "./results.ts";
import { type ElectrodeConfig, electrodeSchema } from "./schema.ts";

export const electrode: Model<ElectrodeConfig, ElectrodePlan> = {
  schema: electrodeSchema,
  expand: checkRateUnits,
  plan: planElectrode,
  layout: (plan) => layoutOf(plan.experiment),
  start: startBatch,
  panels,
  measuring,
};
