/** `model: exosphere`: molecules that hop over an airless body until they are destroyed, trapped or lost. */

import type { Model } from "../../contract/model.ts";
import type { Panel } from "../../result/panels.ts";
import { batchOf } from "../../run/job.ts";
import { Migration } from "./batch.ts";
import { type ExospherePlan, planExosphere } from "./plan.ts";
import { layoutOf } from "./results.ts";
import { type ExosphereConfig, exosphereSchema, expandExosphere } from "./schema.ts";

const fates = ["remaining", "destroyed", "escaped", "trapped_north", "trapped_south"].map((it) => `fraction_${it}`);

const panels: Panel[] = [
  { kind: "lines", title: "The molecules' fates", y: fates, yTitle: "share of the molecules", x: "time" },
  { kind: "map", title: "Where the rest are at the end", value: "remaining_density", x: "hour_angle", y: "latitude" },
];

export const exosphere: Model<ExosphereConfig, ExospherePlan> = {
  schema: exosphereSchema,
  expand: expandExosphere,
  plan: planExosphere,
  layout: layoutOf,
  start: async (plans, device) => batchOf(new Migration(plans, device)),
  panels: () => panels,
};
