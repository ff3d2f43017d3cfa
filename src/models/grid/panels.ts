/** The default plot of a grid result. */
import type { Panel } from "../../result/panels.ts";
import type { Result, Variable } from "../../result/result.ts";
import { forEachCell, triple } from "./body.ts";
import { axisNames } from "./schema.ts";

/** For x, y and z, the layer of cells in which the field varies most. */
function liveliestLayers({ data, shape }: Variable): number[] {
  const lengths = triple((axis) => shape[2 - axis]);
  const layers = lengths.map((length) => Array.from({ length }, () => ({ count: 0, sum: 0, squares: 0 })));
  forEachCell(lengths, (i, j, k, index) => {
    if (Number.isNaN(data[index])) return;
    for (const layer of [layers[0][i], layers[1][j], layers[2][k]]) {
      layer.count++;
      layer.sum += data[index];
      layer.squares += data[index] ** 2;
    }
  });
  return layers.map((own) => {
    const scatters = own.map(({ count, sum, squares }) => squares - (sum * sum) / count || 0);
    return scatters.indexOf(Math.max(...scatters));
  });
}

/** The last time, and in 3D a slice across each axis. */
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
  const first = Object.fromEntries(result.ensembleDimensions.map((it) => [it, 0]));
  const layers = liveliestLayers(result.select("temperature", { ...first, ...last }));
  return axes.map((across, axis) => {
    const [x, y] = axes.filter((it) => it !== across);
    return map(x, y, { [across]: layers[axis] });
  });
}

export function panels(result: Result): Panel[] {
  const { dimensions, variables, ensembleDimensions } = result;
  const along = ["time", ...ensembleDimensions].find((it) => dimensions[it]?.values.length > 1);
  const titles = { probe_temperature: "Probes", heat_flow: "Heat flow into the solid" };
  const curves = Object.entries(titles).flatMap(([name, title]): Panel[] =>
    variables[name] && along ? [{ kind: "lines", title, y: [name], x: along }] : [],
  );
  return [...fieldPanels(result), ...curves];
}
