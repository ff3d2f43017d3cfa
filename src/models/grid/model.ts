/** `model: grid`: heat conduction and diffusion on 1D, 2D, 3D and axisymmetric grids, steady or in time. */
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import type { Model } from "../../run/model.ts";
import { GridBatch } from "./batch.ts";
import { layoutOf } from "./outputs.ts";
import { type GridPlan, planGrid } from "./plan.ts";
import { loadReaders } from "./scene/arrays.ts";
import { shareOutputs } from "./scene/ensembles.ts";
import { axisNames, type GridConfig, gridSchema } from "./schema.ts";

/** The last time, and in 3D a slice across each axis, a quarter of the way through its cells. */
function fieldPanels(result: Result): Panel[] {
  const { dimensions, variables } = result;
  const own = variables.temperature?.dimensions.slice(result.ensembleDimensions.length) ?? [];
  const axes = own.filter((it) => axisNames.some((name) => name === it)).reverse();
  const last = dimensions.time ? { time: dimensions.time.values.length - 1 } : undefined;
  if (axes.length === 1) return [{ kind: "lines", title: "Temperature", y: ["temperature"], x: axes[0] }];
  const map = (x: string, y: string, at?: Record<string, number>): Panel => {
    return { kind: "map", title: "Temperature", value: "temperature", x, y, at: { ...last, ...at }, equalScales: true };
  };
  if (axes.length < 3) return axes.length > 0 ? [map(axes[0], axes[1])] : [];
  return axes.map((across) => {
    const [x, y] = axes.filter((it) => it !== across);
    return map(x, y, { [across]: Math.floor(dimensions[across].values.length / 4) });
  });
}

function panels(result: Result): Panel[] {
  const { dimensions, variables, ensembleDimensions } = result;
  const along = ["time", ...ensembleDimensions].find((it) => dimensions[it]?.values.length > 1);
  const titles = { probe_temperature: "Probes", heat_flow: "Heat flow into the solid" };
  const curves = Object.entries(titles).flatMap(([name, title]): Panel[] =>
    variables[name] && along ? [{ kind: "lines", title, y: [name], x: along }] : [],
  );
  return [...fieldPanels(result), ...curves];
}

export const grid: Model<GridConfig, GridPlan> = {
  schema: gridSchema,
  prepare: loadReaders,
  expand: shareOutputs,
  plan: planGrid,
  layout: layoutOf,
  start: async (plans, device) => new GridBatch(plans, device),
  panels,
};
