/** The result's variables, and the default plot. */
import type { Evidence, Layout } from "../../contract/model.ts";
import { evenlySpaced } from "../../numerics/interpolation.ts";
import type { Panel } from "../../result/panels.ts";
import { gapOn, sizeWithin } from "../../solvers/ice/promises.ts";
import type { VapourPlan } from "./plan.ts";

export function layoutOf({ config: { time, output }, depths, tolerance }: VapourPlan): Layout {
  const times = Float64Array.from(evenlySpaced([0, time.duration], output.intervals));
  const field = (units: string, description: string, looser: number) => ({
    dimensions: ["time", "depth"],
    units,
    description,
    ...sizeWithin(looser * tolerance),
    gap: gapOn(Number, 0.02),
  });
  const total = (description: string) => ({
    dimensions: ["time"],
    units: "kg m-2",
    description,
    ...sizeWithin(tolerance),
  });
  return {
    dimensions: {
      time: { values: times, units: "s", description: "time" },
      depth: { values: Float64Array.from(depths), units: "m", description: "depth" },
    },
    variables: {
      vapour_pressure: field("Pa", "vapour pressure", 1),
      ice_density: field("kg m-3", "ice per volume of pore", 5),
      adsorbate_density: field("kg m-3", "adsorbate per volume of ground", 2),
      ice_mass: total("mass of the ice"),
      water_mass: total("mass of all the water"),
      water_gained: total("water gained through the surface"),
    },
  };
}

/** The water must be what there was and what came in. A trace of ice is measured against all the water. */
export function evidenceOf({ tolerance, config }: VapourPlan, values: Record<string, ArrayLike<number>>): Evidence {
  const [water, gained] = [Array.from(values.water_mass), values.water_gained];
  const most = water.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
  const lost = water.reduce((worst, it, i) => Math.max(worst, Math.abs(it - water[0] - gained[i])), 0);
  return {
    balance: { of: "matter", imbalance: lost / most, allowed: tolerance / 10, remedy: "Run in f64." },
    scales: { ice_mass: most, water_gained: most / 100, ice_density: most / config.ground.depth },
  };
}

export const panels: Panel[] = [
  { kind: "map", title: "Vapour", value: "vapour_pressure", x: "time", y: "depth", yDown: true },
  { kind: "map", title: "Ice", value: "ice_density", x: "time", y: "depth", yDown: true },
  { kind: "lines", title: "Water gained and lost", y: ["water_gained"], x: "time" },
];
