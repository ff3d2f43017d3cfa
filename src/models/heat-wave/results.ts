/** The result's variables, and the default plot. */
import type { Layout } from "../../contract/model.ts";
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { fieldPromise, lineLayout, slopePromise } from "../../solvers/line/keys.ts";
import { fieldPanels } from "../../solvers/line/panels.ts";
import type { HeatWavePlan } from "./plan.ts";

export function layoutOf(plan: HeatWavePlan): Layout {
  const [field, slope] = [fieldPromise, slopePromise].map((it) => it(plan, plan.refinement.tolerance));
  return lineLayout(plan, {
    temperature: { dimensions: ["time", "x"], units: "K", description: "temperature", ...field },
    heat_flux: { dimensions: ["time", "x"], units: "W m-2", description: "heat flux towards xMax", ...slope },
    mean_temperature: { dimensions: ["time"], units: "K", description: "mean temperature", ...field },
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
