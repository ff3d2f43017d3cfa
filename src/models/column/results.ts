/** A column's result variables. */
import { stefanBoltzmann } from "../../constants.ts";
import type { Layout } from "../../contract/model.ts";
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { airVariables } from "../../solvers/column/air.ts";
import type { ColumnPlan } from "../../solvers/column/plan.ts";
import { tolerances } from "../../solvers/column/resolution.ts";

/** How far, in bins, one histogram's contents must move on average to become the other's, at the worst depth. */
function largestShift(coarse: ArrayLike<number>, fine: ArrayLike<number>, bins: number): number {
  let largest = 0;
  for (let first = 0; first < fine.length; first += bins) {
    let [carried, work] = [0, 0];
    for (let i = first; i < first + bins; i++) {
      carried += coarse[i] - fine[i];
      work += Math.abs(carried);
    }
    largest = Math.max(largest, work);
  }
  return largest;
}

export function layoutOf({ config, setup, conditions }: ColumnPlan): Layout {
  const { samplesPerDay, depths, dailyProfiles, histogram, trendInterval } = config.output;
  const { samplesDay, times, trend, discard, duration } = setup.span;
  const tolerance = tolerances[config.accuracy];
  const layout: Layout = { dimensions: {}, variables: {} };
  const add = (name: string, dimensions: string[], description: string): void => {
    layout.variables[name] = { dimensions, description, units: "K", tolerance };
  };
  if (samplesDay) {
    const values = Float64Array.from({ length: samplesPerDay }, (_, i) => (360 * i) / samplesPerDay);
    layout.dimensions.hour_angle = { values, units: "degrees", description: "hour angle from noon" };
    add("surface_temperature", ["hour_angle"], "surface temperature");
    if (dailyProfiles) add("daily_temperature", ["hour_angle", "depth"], "temperature");
  }
  if (times.length > 0) {
    layout.dimensions.time = { values: times, units: "s", description: "time" };
    add("temperature", ["time", "depth"], "temperature");
    layout.variables.surface_heat_flux = {
      dimensions: ["time"],
      units: "W m-2",
      description: "heat flux into the ground",
      // It is never held more closely than the emission is, which changes by 4σT³ for each kelvin.
      tolerance: tolerance / 10,
      relative: "size",
      least: 40 * stefanBoltzmann * (setup.drive.hot / 0.7) ** 3,
    };
  }
  if (trendInterval) {
    const edges = [discard, ...trend, duration];
    const values = Float64Array.from(edges.slice(1), (edge, i) => (edges[i] + edge) / 2);
    layout.dimensions.epoch = { values, units: "s", description: "time" };
    add("temperature_trend", ["epoch", "depth"], "mean temperature");
  }
  layout.dimensions.depth = { values: Float64Array.from(depths), units: "m", description: "depth" };
  add("temperature_min", ["depth"], "minimum temperature");
  add("temperature_mean", ["depth"], "mean temperature");
  add("temperature_max", ["depth"], "maximum temperature");
  if (histogram) {
    const { from, to, bins } = histogram;
    const values = Float64Array.from({ length: bins }, (_, bin) => from + ((bin + 0.5) * (to - from)) / bins);
    layout.dimensions.temperature = { values, units: "K", description: "temperature" };
    layout.variables.temperature_histogram = {
      dimensions: ["depth", "temperature"],
      units: "1",
      description: "share of the time",
      tolerance: 2 * tolerance,
      gap: (coarse, fine) => (largestShift(coarse, fine, bins) * (to - from)) / bins,
    };
  }
  Object.assign(layout.variables, airVariables(conditions, times.length > 0, tolerance));
  return layout;
}

export function panels({ dimensions, ensembleDimensions, variables }: Result): Panel[] {
  const length = (name: string) => dimensions[name]?.values.length ?? 0;
  const swept = ensembleDimensions.filter((it) => length(it) > 1);
  const range = ["temperature_max", "temperature_mean", "temperature_min"];
  const list: Panel[] = [];
  if (length("hour_angle") > 1)
    list.push({ kind: "lines", title: "The surface through the day", y: ["surface_temperature"], x: "hour_angle" });
  if (length("temperature") > 1) {
    list.push({
      kind: "lines",
      title: "Time spent at each temperature",
      y: ["temperature_histogram"],
      x: "temperature",
      logY: true,
    });
  }
  if (length("epoch") > 1) list.push({ kind: "lines", title: "The slow trend", y: ["temperature_trend"], x: "epoch" });
  if (length("time") > 1) list.push({ kind: "lines", title: "Temperature in time", y: ["temperature"], x: "time" });
  if (variables.frost) list.push({ kind: "lines", title: "Seasonal frost", y: ["frost"], x: "time" });
  if (length("depth") > 1) {
    const middle = Object.fromEntries(
      swept.map((it, i) => [it, i === 0 && length(it) > 8 ? Math.floor(length(it) / 2) : 0]),
    );
    list.push({
      kind: "lines",
      title: "Range of temperature with depth",
      y: range,
      yTitle: "temperature",
      x: "depth",
      at: middle,
    });
  }
  const at = { depth: 0 };
  if (length(swept[0]) > 3)
    list.push({
      kind: "lines",
      title: "Across the ensemble",
      y: range,
      yTitle: "temperature",
      x: swept[0],
      at: { ...at, ...Object.fromEntries(swept.slice(1).map((it) => [it, 0])) },
    });
  if (swept.length > 1)
    list.push({ kind: "map", title: "Highest temperature", value: "temperature_max", x: swept[0], y: swept[1], at });
  return list.length > 0
    ? list
    : [{ kind: "lines", title: "Temperature", y: range, yTitle: "temperature", x: "depth" }];
}
