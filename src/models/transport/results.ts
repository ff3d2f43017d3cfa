/** The result's variables, and the default plot. */

import type { Layout } from "../../contract/model.ts";
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { lineLayout } from "../../solvers/line/keys.ts";
import { fieldPanels } from "../../solvers/line/panels.ts";
import type { TransportPlan } from "./plan.ts";
import { prefixes } from "./probes.ts";

export function layoutOf(plan: TransportPlan): Layout {
  const { ranges, periodic } = plan.equations;
  const variables: Layout["variables"] = {};
  for (const [field, [least, most]] of ranges.entries()) {
    const [prefix, symbol] = [prefixes[field], field > 0 ? "u2" : "u"];
    const inTime = (units: string, description: string) => ({ dimensions: ["time"], units, description });
    const tolerance = plan.refinement.tolerance * (most - least) || Infinity;
    variables[`${prefix}value`] = { dimensions: ["time", "x"], units: "1", description: symbol, tolerance };
    variables[`${prefix}total`] = inTime("m", `integral of ${symbol}`);
    if (periodic) continue;
    variables[`${prefix}gradient_x_min`] = inTime("m-1", `gradient of ${symbol} at xMin`);
    variables[`${prefix}gradient_x_max`] = inTime("m-1", `gradient of ${symbol} at xMax`);
  }
  return lineLayout(plan, variables);
}

export function panels(result: Result): Panel[] {
  const second = "second_value" in result.variables ? fieldPanels(result, "second_value", "u2") : [];
  return [...fieldPanels(result, "value", "u"), ...second];
}
