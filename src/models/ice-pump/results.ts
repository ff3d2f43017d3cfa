/** The result's variables, and the default plot. */
import type { Layout, Promised } from "../../contract/model.ts";
import { evenlySpaced } from "../../numerics/interpolation.ts";
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { depthWithin, gapOn, sizeWithin } from "../../solvers/ice/promises.ts";
import type { PumpPlan } from "./plan.ts";

export function layoutOf({ config: { output }, tolerance }: PumpPlan): Layout {
  const phases = Float64Array.from(evenlySpaced([0, 360], output.intervals));
  const variable = (dimensions: string[], units: string, description: string, promised: Promised) => ({
    dimensions,
    units,
    description,
    ...promised,
  });
  const film = { ...sizeWithin(tolerance), sparse: true, gap: gapOn(Number, 0.05) };
  // Rates span many decades. One molecule a second on a square metre is nothing.
  const rate = { tolerance, gap: gapOn(Math.log1p) };
  // The coverage of grains grows without bound towards the ice.
  const grains = { tolerance, sparse: true, gap: gapOn((v) => (v >= 0 ? v / (1 + v) : 1)) };
  return {
    dimensions: {
      phase: { values: phases, units: "degrees", description: "phase of the cycle, from noon" },
      depth: { values: Float64Array.from(output.depths), units: "m", description: "depth" },
    },
    variables: {
      surface_coverage: variable(["phase"], "1", "monolayers on the surface", film),
      surface_coverage_mean: variable([], "1", "mean monolayers on the surface", film),
      surface_coverage_max: variable([], "1", "most monolayers on the surface", film),
      desorption_mean: variable([], "m-2 s-1", "mean desorption from the surface", rate),
      sublimation_mean: variable(["depth"], "m-2 s-1", "mean sublimation of ice", rate),
      ice_pumped: variable([], "1", "1 where ice is pumped into the ground", { tolerance: 0.5 }),
      ice_table_depth: variable([], "m", "depth below which ice builds up", depthWithin(tolerance)),
      adsorbate_coverage: variable(["depth"], "1", "monolayers on buried grains", grains),
    },
  };
}

export function panels({ dimensions, ensembleDimensions }: Result): Panel[] {
  const x = ensembleDimensions.find((it) => dimensions[it].values.length > 1);
  return [
    { kind: "lines", title: "Water on the surface", y: ["surface_coverage"], x: "phase" },
    { kind: "lines", title: "Adsorbed water, down to where ice forms", y: ["adsorbate_coverage"], x: "depth" },
    ...(x ? [{ kind: "lines", title: "Depth to pumped ice", y: ["ice_table_depth"], x } as Panel] : []),
  ];
}
