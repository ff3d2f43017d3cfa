/** `model: transport`: convection, diffusion and reaction along a line. */

import type { Model } from "../../contract/model.ts";
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { startLineBatch } from "../../solvers/line/batch.ts";
import { lineMeasuring } from "../../solvers/line/keys.ts";
import { fieldPanels } from "../../solvers/line/panels.ts";
import { planTransport, type TransportPlan } from "./plan.ts";
import { layoutOf } from "./results.ts";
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
