/** `model: ice-table`: the depth at which ground ice is in equilibrium with the vapour in the air. */

import { laddered } from "../../accuracy/laddered.ts";
import type { Model } from "../../contract/model.ts";
import { expandPlanet } from "../../planet/presets.ts";
import { batchOf } from "../../run/job.ts";
import { TableJob } from "./batch.ts";
import { planTable, rungsOf, type TablePlan } from "./plan.ts";
import { layoutOf, panels } from "./results.ts";
import { type TableConfig, tableSchema } from "./schema.ts";

const atOneLevel: Model<TableConfig, TablePlan> = {
  schema: tableSchema,
  expand: expandPlanet,
  plan: planTable,
  layout: layoutOf,
  start: async (plans, device) => batchOf(new TableJob(plans, device)),
  panels,
};

export const iceTable = laddered(atOneLevel, rungsOf);
