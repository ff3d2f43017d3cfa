/** `model: ice-history`: ground ice that is lost, recharged and stirred over thousands to billions of years. */

import { laddered } from "../../accuracy/laddered.ts";
import { atDepths } from "../../contract/measuring.ts";
import type { Model } from "../../contract/model.ts";
import { expandPlanet } from "../../planet/presets.ts";
import { batchOf } from "../../run/job.ts";
import { HistoryJob } from "./batch.ts";
import { type HistoryPlan, planHistory, rungsOf } from "./plan.ts";
import { layoutOf, panels } from "./results.ts";
import { type HistoryConfig, historySchema } from "./schema.ts";

const atOneLevel: Model<HistoryConfig, HistoryPlan> = {
  schema: historySchema,
  expand: expandPlanet,
  plan: planHistory,
  layout: layoutOf,
  start: async (plans, device) => batchOf(new HistoryJob(plans, device)),
  panels: () => panels,
  measuring: { steering: { depth: atDepths } },
};

export const iceHistory = laddered(atOneLevel, rungsOf);
