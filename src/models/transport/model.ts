/** `model: transport`: convection, diffusion and reaction along a line. */

import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { startLineBatch } from "../../run/line/batch.ts";
import { lineMeasuring } from "../../run/line/keys.ts";
import { fieldPanels } from "../../run/line/panels.ts";
import type { Model } from "../../run/model.ts";
import { layoutOf } from "./outputs.ts";
import { planTransport, type TransportPlan } from "./plan.ts";
import { expandBoundaries, type TransportConfig, transportSchema } from "./schema.ts";

function panels(result: Result): Panel[] {
  const second = "second_value" in result.variables ? fieldPanels(result, "second_value", "u2") : [];
  return [...fieldPanels(result, "value", "u"), ...second];
}

export const transport: Model<TransportConfig, TransportPlan> = {
  schema: transportSchema,
  expand: expandBoundaries,
  plan: planTransport,
  layout: layoutOf,
  start: startLineBatch,
  panels,
  measuring: lineMeasuring,
};
