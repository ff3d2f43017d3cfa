/** The result's variables, and the default plot. */
import type { Layout } from "../../contract/model.ts";
import { evenlySpaced } from "../../numerics/interpolation.ts";
import type { Panel } from "../../result/panels.ts";
import type { HistoryPlan } from "./plan.ts";

export function layoutOf({ ages: { from, to }, place, depths }: HistoryPlan): Layout {
  const times = Float64Array.from(evenlySpaced([from, to], place.output.intervals));
  const inTime = (units: string, description: string) => ({ dimensions: ["time"], units, description });
  return {
    dimensions: {
      time: { values: times, units: "s", description: "time" },
      depth: { values: Float64Array.from(depths), units: "m", description: "depth" },
    },
    variables: {
      ice_table_depth: { ...inTime("m", "depth of the first ice"), tolerance: Infinity },
      massive_ice_depth: inTime("m", "depth of massive ice"),
      ice_mass: inTime("kg m-2", "mass of the ice"),
      water_gained: inTime("kg m-2", "ice gained through the surface"),
      surface_temperature_mean: inTime("K", "mean surface temperature"),
      ice_fraction: { dimensions: ["time", "depth"], units: "1", description: "ice's share of the volume" },
    },
  };
}

export const panels: Panel[] = [
  { kind: "lines", title: "Depth to the ice", y: ["ice_table_depth"], x: "time" },
  { kind: "map", title: "The ice in the ground", value: "ice_fraction", x: "time", y: "depth", yDown: true },
  { kind: "lines", title: "Ice gained and lost", y: ["water_gained"], x: "time" },
  { kind: "lines", title: "Mean surface temperature", y: ["surface_temperature_mean"], x: "time" },
];
