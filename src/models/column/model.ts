/** `model: column`: heat conduction in layered ground under a surface, a member for each site. */

import { atDepths, atTimes, type Steering } from "../../contract/measuring.ts";
import type { Model } from "../../contract/model.ts";
import { expandPlanet } from "../../planet/presets.ts";
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { startBatch } from "../../solvers/column/batch.ts";
import { type ColumnConfig, columnSchema } from "../../solvers/column/keys.ts";
import { type ColumnPlan, planColumn } from "../../solvers/column/plan.ts";
import { layoutOf } from "./results.ts";

function panels({ dimensions, ensembleDimensions, variables }: Result): Panel[] {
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

/** Data between the usual 48 samples are interpolated among four times as many. */
const atHourAngles: Steering = {
  unit: "degrees",
  output: (angles, given) =>
    given.samplesPerDay || angles.every((it) => it % 7.5 === 0) ? {} : { samplesPerDay: 192 },
};

export const column: Model<ColumnConfig, ColumnPlan> = {
  schema: columnSchema,
  expand: expandPlanet,
  plan: planColumn,
  layout: layoutOf,
  start: startBatch,
  panels,
  measuring: { steering: { time: atTimes, depth: atDepths, hour_angle: atHourAngles } },
};
