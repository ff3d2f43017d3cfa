/** The result's variables, and the default plot. */
import type { Evidence, Layout } from "../../contract/model.ts";
import { evenlySpaced } from "../../numerics/interpolation.ts";
import type { Panel } from "../../result/panels.ts";
import { tolerances } from "../../solvers/column/resolution.ts";
import { depthWithin, gapOn, sizeWithin } from "../../solvers/ice/promises.ts";
import type { HistoryPlan } from "./plan.ts";

export function layoutOf({ ages: { from, to }, place, depths, tolerance, clock, isSteady }: HistoryPlan): Layout {
  const times = Float64Array.from(evenlySpaced([from, to], place.output.intervals));
  const inTime = (units: string, description: string) => ({ dimensions: ["time"], units, description });
  // While an orbit is held, what follows it closely is up to a step early or late.
  const slack = isSteady ? 0 : Math.min(1, place.output.intervals / Math.max(clock.steps, 50));
  const [depth, mass] = [depthWithin(tolerance, 0.1, slack), sizeWithin(tolerance)];
  return {
    dimensions: {
      time: { values: times, units: "s", description: "time" },
      depth: { values: Float64Array.from(depths), units: "m", description: "depth" },
    },
    variables: {
      ice_table_depth: { ...inTime("m", "depth of the first ice"), ...depth },
      massive_ice_depth: { ...inTime("m", "depth of massive ice"), ...depth },
      ice_mass: { ...inTime("kg m-2", "mass of the ice"), ...mass },
      water_gained: { ...inTime("kg m-2", "ice gained through the surface"), ...mass },
      surface_temperature_mean: {
        ...inTime("K", "mean surface temperature"),
        tolerance: tolerances[place.accuracy],
        gap: gapOn(Number, 0, slack),
      },
      ice_fraction: {
        dimensions: ["time", "depth"],
        units: "1",
        description: "ice's share of the volume",
        tolerance,
        gap: gapOn(Number, 0.1),
      },
    },
  };
}

/** The ice must be what there was and what came in. */
export function evidenceOf({ tolerance }: HistoryPlan, values: Record<string, ArrayLike<number>>): Evidence {
  const [ice, gained] = [Array.from(values.ice_mass), values.water_gained];
  const moved = ice.reduce((most, it, i) => Math.max(most, 1e-6 * it, Math.abs(gained[i])), Number.MIN_VALUE);
  const lost = ice.reduce((worst, it, i) => Math.max(worst, Math.abs(it - ice[0] - gained[i])), 0);
  return { balance: { of: "matter", imbalance: lost / moved, allowed: tolerance / 10 } };
}

export const panels: Panel[] = [
  { kind: "lines", title: "Depth to the ice", y: ["ice_table_depth"], x: "time" },
  { kind: "map", title: "The ice in the ground", value: "ice_fraction", x: "time", y: "depth", yDown: true },
  { kind: "lines", title: "Ice gained and lost", y: ["water_gained"], x: "time" },
  { kind: "lines", title: "Mean surface temperature", y: ["surface_temperature_mean"], x: "time" },
];
