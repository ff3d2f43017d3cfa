/** `model: transport`: convection, diffusion and reaction along a line. */

import type { Model } from "../../contract/model.ts";
import { lineBatch } from "../../solvers/line/batch.ts";
import { lineMeasuring } from "../../solvers/line/keys.ts";
import { planTransport, type TransportPlan } from "./plan.ts";
import { layoutOf, panels } from "./results.ts";
import { expandBoundaries, type TransportConfig, transportSchema } from "./schema.ts";

export const transport: Model<TransportConfig, TransportPlan> = {
  schema: transportSchema,
  expand: expandBoundaries,
  plan: planTransport,
  layout: layoutOf,
  start: lineBatch(layoutOf),
  panels,
  measuring: lineMeasuring,
};
