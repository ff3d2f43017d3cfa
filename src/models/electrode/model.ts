/** `model: electrode`: the current at an electrode, for any mechanism and technique. Oxidation current is positive. */

import { laddered } from "../../accuracy/laddered.ts";
import type { Model } from "../../contract/model.ts";
import { startBatch } from "./batch.ts";
import { rungsOf } from "./coverage.ts";
import { measuring } from "./measured.ts";
import { type ElectrodePlan, planElectrode } from "./plan.ts";
import { checkRateUnits } from "./rate-units.ts";
import { layoutOf, panels } from "./results.ts";
import { type ElectrodeConfig, electrodeSchema } from "./schema.ts";

const unchecked: Model<ElectrodeConfig, ElectrodePlan> = {
  schema: electrodeSchema,
  expand: checkRateUnits,
  plan: planElectrode,
  layout: (plan) => layoutOf(plan.experiment),
  start: startBatch,
  panels,
  measuring,
};

export const electrode = laddered(unchecked, (_, plan) => rungsOf(plan));
