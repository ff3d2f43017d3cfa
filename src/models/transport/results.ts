/** The result's variables, and the default plot. */

import { gapBelow } from "../../accuracy/comparison.ts";
import type { Layout } from "../../contract/model.ts";
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { fieldPromise, lineLayout, slopePromise } from "../../solvers/line/keys.ts";
import { fieldPanels } from "../../solvers/line/panels.ts";
import type { TransportPlan } from "./plan.ts";
import { prefixes } from "./probes.ts";

export function layoutOf(plan: TransportPlan): Layout {
  const { fields, periodic } = plan.equations;
  const { tolerance } = plan.refinement;
  const variables: Layout["variables"] = {};
  const mayJump = plan.isDiscontinuous();
  const slope = slopePromise(plan, tolerance);
  // While a front passes an end there is no gradient.
  if (mayJump) slope.gap = (coarse, fine) => gapBelow(0.5, coarse, fine);
  for (const field of fields.keys()) {
    const [prefix, symbol] = [prefixes[field], field > 0 ? "u2" : "u"];
    const inTime = (units: string, description: string) => ({ dimensions: ["time"], units, description });
    const value = { dimensions: ["time", "x"], units: "1", description: symbol };
    variables[`${prefix}value`] = { ...value, ...fieldPromise(plan, tolerance, mayJump) };
    variables[`${prefix}total`] = { ...inTime("m", `integral of ${symbol}`), ...fieldPromise(plan, tolerance) };
    if (periodic) continue;
    variables[`${prefix}gradient_x_min`] = { ...inTime("m-1", `gradient of ${symbol} at xMin`), ...slope };
    variables[`${prefix}gradient_x_max`] = { ...inTime("m-1", `gradient of ${symbol} at xMax`), ...slope };
  }
  return lineLayout(plan, variables);
}

export function panels(result: Result): Panel[] {
  const second = "second_value" in result.variables ? fieldPanels(result, "second_value", "u2") : [];
  return [...fieldPanels(result, "value", "u"), ...second];
}
