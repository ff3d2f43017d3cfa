/** `model: exosphere`: molecules that hop over an airless body until they are destroyed, trapped or lost. */

import type { Model } from "../../contract/model.ts";
import { batchOf } from "../../run/job.ts";
import { Migration } from "./batch.ts";
import { type ExospherePlan, planExosphere } from "./plan.ts";
import { layoutOf, panels } from "./results.ts";
import { type ExosphereConfig, exosphereSchema, expandExosphere } from "./schema.ts";

export const exosphere: Model<ExosphereConfig, ExospherePlan> = {
  schema: exosphereSchema,
  expand: expandExosphere,
  plan: planExosphere,
  layout: layoutOf,
  start: async (plans, device) => batchOf(new Migration(plans, device)),
  panels: () => panels,
};
