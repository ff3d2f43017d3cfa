/** The result's variables, and the default plot. */
import type { Layout } from "../../contract/model.ts";
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { lineLayout } from "../../solvers/line/keys.ts";
import { fieldPanels } from "../../solvers/line/panels.ts";
import type { HeatWavePlan } from "./plan.ts";

export function layoutOf(plan: HeatWavePlan): Layout {
  const [least, most] = plan.slab.range;
  const tolerance = plan.refinement.tolerance * (most - least) || Infinity;
  return lineLayout(plan, {
    temperature: { dimensions: ["time", "x"], units: "K", description: "temperature", tolerance },
    heat_flux: { dimensions: ["time", "x"], units: "W m-2", description: "heat flux towards xMax" },
    mean_temperature: { dimensions: ["time"], units: "K", description: "mean temperature" },
  });
}

export function panels(result: Result): Panel[] {
  const { time, x } = result.dimensions;
  const rear: Panel = {
    kind: "lines",
    title: "The far side",
    y: ["temperature"],
    x: "time",
    at: { x: x.values.length - 1 },
  };
  return [...fieldPanels(result, "temperature", "the temperature"), ...(time.values.length > 1 ? [rear] : [])];
}
