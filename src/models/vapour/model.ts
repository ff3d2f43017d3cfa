/** `model: vapour`: water that diffuses through soil, hour by hour, as vapour, ice and adsorbate. */

import { laddered } from "../../accuracy/laddered.ts";
import { atDepths } from "../../contract/measuring.ts";
import type { Model } from "../../contract/model.ts";
import { expandPlanet } from "../../planet/presets.ts";
import { batchOf } from "../../run/job.ts";
import { VapourJob } from "./batch.ts";
import { planVapour, rungsOf, type VapourPlan } from "./plan.ts";
import { layoutOf, panels } from "./results.ts";
import { type VapourConfig, vapourSchema } from "./schema.ts";

const atOneLevel: Model<VapourConfig, VapourPlan> = {
  schema: vapourSchema,
  expand: expandPlanet,
  plan: planVapour,
  layout: layoutOf,
  start: async (plans, device) => batchOf(new VapourJob(plans, device)),
  panels: () => panels,
  measuring: { steering: { depth: atDepths } },
};

export const vapour = laddered(atOneLevel, rungsOf);
