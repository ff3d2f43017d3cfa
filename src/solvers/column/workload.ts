/** Bounds the work in a dispatch, since drivers end long ones: some by a reset, llvmpipe silently. */
import type { DeviceLimits } from "../../device/device.ts";
import { RunError } from "../../errors.ts";
import type { ColumnPlan } from "./plan.ts";
import type { Records } from "./records.ts";
import type { Pace } from "./resolution.ts";

/** Loop iterations of one invocation in the costliest step. */
function iterationsPerStep({ conditions }: ColumnPlan, { nodes, columns, depths, draws, team }: Records): number {
  const sweeps =
    (conditions.CYCLIC ? 2 + 2 * Math.ceil(Math.log2(nodes)) : 3) +
    (conditions.VARYING ? 3 : 0) +
    (conditions.CLIMATE ? 1 : 0);
  return columns * (sweeps * (Math.ceil(nodes / team) + 2) + 24) + (3 + draws) * depths + 8;
}

/** `jumps` counts the rows in which an expression or a table jumps. */
export function rowsPerDispatch(
  plan: ColumnPlan,
  records: Records,
  pace: Pace,
  jumps: number,
  limits: DeviceLimits,
): number {
  const { conditions, config } = plan;
  const loading = 4 * (records.state.length + records.input.length + records.profileValues) + records.histogramLength;
  const steps = (limits.iterations - loading) / iterationsPerStep(plan, records);
  // The steps that a jump adds, and how many of them can fall in one row.
  const inOneRow = 8 + 1 / pace.grading + Math.log(1 / pace.shortest) / Math.log(1 + pace.grading);
  const burst = inOneRow + 2 / pace.grading;
  if (steps < inOneRow && limits.cutsLoops) {
    throw new RunError(
      `This adapter cuts loops short after ${limits.iterations} iterations, too few for ${records.nodes} nodes at this accuracy. Use --device cpu.`,
    );
  }
  const jumpsPerDay = conditions.SUNLIT ? 2 + 2 * Number(conditions.ECLIPSES) : 0;
  const perRow = config.sun ? burst / 2 : 1 + (jumpsPerDay * burst) / (pace.stepsPerDay || Infinity);
  const spare = steps - burst * (1 + jumps + jumpsPerDay);
  return Math.max(1, Math.floor(Math.max(spare / perRow, steps / inOneRow)));
}
