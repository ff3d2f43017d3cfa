/** `model: ice-pump`: whether daily heating drives water from the surface of an airless body into its soil. */

import { laddered } from "../../accuracy/laddered.ts";
import type { Model } from "../../contract/model.ts";
import { expandPlanet } from "../../planet/presets.ts";
import { batchOf } from "../../run/job.ts";
import { jobOf } from "./batch.ts";
import { type PumpPlan, planPump, rungsOf } from "./plan.ts";
import { layoutOf, panels } from "./results.ts";
import { type PumpConfig, pumpSchema } from "./schema.ts";

const atOneLevel: Model<PumpConfig, PumpPlan> = {
  schema: pumpSchema,
  expand: expandPlanet,
  plan: planPump,
  layout: layoutOf,
  start: async (plans, device) => batchOf(jobOf(plans, device)),
  panels,
};

export const icePump = laddered(atOneLevel, rungsOf);
