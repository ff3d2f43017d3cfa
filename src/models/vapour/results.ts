/** The result's variables, and the default plot. */
import type { Layout } from "../../contract/model.ts";
import { evenlySpaced } from "../../numerics/interpolation.ts";
import type { Panel } from "../../result/panels.ts";
import type { VapourPlan } from "./plan.ts";

export function layoutOf({ config: { time, output }, depths }: VapourPlan): Layout {
  const times = Float64Array.from(evenlySpaced([0, time.duration], output.intervals));
  const field = (units: string, description: string) => ({ dimensions: ["time", "depth"], units, description });
  const total = (description: string) => ({ dimensions: ["time"], units: "kg m-2", description, tolerance: Infinity });
  return {
    dimensions: {
      time: { values: times, units: "s", description: "time" },
      depth: { values: Float64Array.from(depths), units: "m", description: "depth" },
    },
    variables: {
      vapour_pressure: field("Pa", "vapour pressure"),
      ice_density: field("kg m-3", "ice per volume of pore"),
      adsorbate_density: field("kg m-3", "adsorbate per volume of ground"),
      ice_mass: total("mass of the ice"),
      water_mass: total("mass of all the water"),
      water_gained: total("water gained through the surface"),
    },
  };
}

export const panels: Panel[] = [
  { kind: "map", title: "Vapour", value: "vapour_pressure", x: "time", y: "depth", yDown: true },
  { kind: "map", title: "Ice", value: "ice_density", x: "time", y: "depth", yDown: true },
  { kind: "lines", title: "Water gained and lost", y: ["water_gained"], x: "time" },
];
