/** `model: column`: heat conduction in layered ground under a surface, a member for each site. */

import { laddered } from "../../accuracy/laddered.ts";
import { atDepths, atTimes } from "../../contract/measuring.ts";
import type { Model } from "../../contract/model.ts";
import { expandPlanet } from "../../planet/presets.ts";
import { startBatch } from "../../solvers/column/batch.ts";
import type { ColumnConfig } from "../../solvers/column/keys.ts";
import type { ColumnPlan } from "../../solvers/column/plan.ts";
import { atHourAngles, planMember, rungsOf } from "./plan.ts";
import { layoutOf, panels } from "./results.ts";
import { columnSchema } from "./schema.ts";

const direct: Model<ColumnConfig, ColumnPlan> = {
  schema: columnSchema,
  expand: expandPlanet,
  plan: planMember,
  layout: layoutOf,
  start: startBatch,
  panels,
  measuring: { steering: { time: atTimes, depth: atDepths, hour_angle: atHourAngles } },
};

export const column = laddered(direct, rungsOf);
