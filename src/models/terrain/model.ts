/** `model: terrain`: shadows, sunlight and ground temperature under every cell of an elevation map. */

import { atDepths, atTimes } from "../../contract/measuring.ts";
import type { Model } from "../../contract/model.ts";
import { AuditedBatch } from "./audit.ts";
import { planTerrain, type TerrainPlan } from "./plan.ts";
import { layoutOf, panels } from "./results.ts";
import { expand, type TerrainConfig, terrainSchema } from "./schema.ts";
import { readMap } from "./source.ts";

export const terrain: Model<TerrainConfig, TerrainPlan> = {
  schema: terrainSchema,
  expand,
  prepare: readMap,
  plan: planTerrain,
  layout: layoutOf,
  start: async (plans, device) => new AuditedBatch(plans, device),
  panels,
  measuring: { steering: { time: atTimes, depth: atDepths } },
};
