/** A member's plan, and how a fit steers its outputs. */

import type { Steering } from "../../contract/measuring.ts";
import type { ColumnConfig } from "../../solvers/column/keys.ts";
import { type ColumnPlan, planColumn } from "../../solvers/column/plan.ts";

export function planMember(config: ColumnConfig, refinement: number): ColumnPlan {
  return planColumn(config, refinement);
}

/** Data between the usual 48 samples are interpolated among four times as many. */
export const atHourAngles: Steering = {
  unit: "degrees",
  output: (angles, given) =>
    given.samplesPerDay || angles.every((it) => it % 7.5 === 0) ? {} : { samplesPerDay: 192 },
};
