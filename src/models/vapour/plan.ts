/** A member's cells, steps and source of temperatures. */

import type { Plan } from "../../contract/model.ts";
import { scalesOf } from "../../numerics/signal.ts";
import { usualPorosity } from "../../planet/icy-ground.ts";
import { steadyHumidityOf, vapourDiffusivityAt } from "../../planet/mars.ts";
import { withIntervals } from "../../run/intervals.ts";
import { curveOf, dependsOn, type Expression, evaluate, number } from "../../scene/expression/expression.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import { checkCoverage } from "../../scene/series.ts";
import { checkDepths } from "../../solvers/column/grid.ts";
import type { ColumnPlan } from "../../solvers/column/plan.ts";
import { sampledColumn } from "../../solvers/ice/cycle.ts";
import { checkValue, type VapourConfig } from "./schema.ts";

export interface VapourPlan extends Plan {
  config: VapourConfig;
  porosity: number;
  edges: number[];
  centres: number[];
  /** At the face above each cell. */
  diffusivities: number[];
  initial: { pressures: number[]; ice: number[] };
  surfacePressure: Expression;
  /** Its depths are the cells' centres, and then the surface. Without it, ground.temperature is given. */
  column?: ColumnPlan;
  /** A whole number of them lies between two outputs. */
  steps: number;
  depths: number[];
}

const resolutions = {
  draft: { cells: 30, stepsPerCycle: 24, fewestSteps: 200 },
  standard: { cells: 60, stepsPerCycle: 48, fewestSteps: 2000 },
  fine: { cells: 120, stepsPerCycle: 192, fewestSteps: 20_000 },
};
/** By default, the deepest cell's width over the first's. */
const widthRatio = 100;
const maxSteps = 1e9;

/** A refined grid splits each cell. */
function edgesOf({ accuracy, ground, numerics }: VapourConfig, refinement: number): number[] {
  const cells = numerics.cells ?? resolutions[accuracy].cells;
  const growth = numerics.growth ?? widthRatio ** (1 / cells);
  const reach = (i: number) => (growth === 1 ? i : growth ** i - 1);
  return Array.from(
    { length: refinement * cells + 1 },
    (_, i) => (ground.depth * reach(i / refinement)) / reach(cells),
  );
}

const centresOf = (edges: number[]) => edges.slice(1).map((it, j) => (it + edges[j]) / 2);

function columnOf(config: VapourConfig, centres: number[], refinement: number): ColumnPlan | undefined {
  const { layers, temperature } = config.ground;
  if (temperature) return undefined;
  if (!layers) throw new SceneProblem("ground.layers", "is missing. Add it, or give ground.temperature.");
  const place = { ...config, ground: { ...config.ground, layers } };
  return sampledColumn(place, [...centres, 0], resolutions[config.accuracy].stepsPerCycle * refinement, refinement);
}

/** Checks the properties that depend on time, and returns the period of the quickest. */
function quickestCycle({ ground, water, parameters, time }: VapourConfig): number {
  const signals = { "ground.temperature": ground.temperature, "water.surfacePressure": water.surfacePressure };
  const periods = Object.entries(signals).flatMap(([key, expression]) => {
    if (!expression) return [];
    checkCoverage(expression, key, time.duration);
    return [0, ground.depth].map((z) => {
      const duration = dependsOn(expression, "t") ? time.duration : 0;
      const { least, most, period } = scalesOf(curveOf(expression, { ...parameters, z }, "t"), duration);
      for (const value of [least, most]) checkValue(key, value, () => " during the run");
      return period;
    });
  });
  return Math.min(...periods);
}

function stepsOf(config: VapourConfig, column: ColumnPlan | undefined): number {
  const { accuracy, numerics, output, time } = config;
  const { stepsPerCycle, fewestSteps } = resolutions[accuracy];
  const cycle = Math.min(quickestCycle(config), column?.setup.span.day ?? column?.setup.span.duration ?? Infinity);
  const longest = numerics.step ?? Math.min(time.duration / fewestSteps, cycle / stepsPerCycle);
  const steps = output.intervals * Math.ceil(time.duration / output.intervals / longest - 1e-6);
  if (steps <= maxSteps) return steps;
  throw new SceneProblem(
    "time.duration",
    `needs ${show(steps)} steps, and the limit is ${show(maxSteps)}. Shorten it, or use model: ice-history.`,
  );
}

export function planVapour(given: VapourConfig, refinement: number): VapourPlan {
  const config = withIntervals(given, given.time.duration);
  const { body, site, ground, water, parameters, output } = config;
  const porosity = ground.porosity ?? usualPorosity;
  if (porosity === 0) throw new SceneProblem("ground.porosity", "is 0, so no vapour can pass. Raise it.");
  const diffusivity =
    water.diffusivity ?? (body?.atmosphere ? number(vapourDiffusivityAt(body, site) / porosity) : undefined);
  if (!diffusivity) throw new SceneProblem("water.diffusivity", "is missing. Add it, as in 4 cm^2/s.");
  const edges = edgesOf(config, refinement);
  const centres = centresOf(edges);
  const profile = (key: string, expression: Expression, depths: number[]) =>
    depths.map((z) => checkValue(key, evaluate(expression, { ...parameters, z }), () => ` at z = ${show(z)} m`));
  const column = columnOf(config, centres, refinement);
  const steps = refinement * stepsOf(config, column);
  checkDepths(output.depths ?? [], ground.depth);
  const depths = output.depths ?? centresOf(edgesOf(config, 1));
  return {
    config,
    porosity,
    edges,
    centres,
    column,
    steps,
    depths,
    diffusivities: profile("water.diffusivity", diffusivity, edges.slice(0, -1)),
    initial: {
      pressures: profile("water.initialPressure", water.initialPressure, centres),
      ice: profile("water.initialIce", water.initialIce, centres),
    },
    surfacePressure: water.surfacePressure ?? number(steadyHumidityOf(body, parameters, "Use water.surfacePressure.")),
    batchKey: [centres.length, steps, water.adsorption > 0].join(),
    updates: 8 * steps * centres.length + (column?.updates ?? 0),
    reals: 64 * centres.length + 3 * (column?.reals ?? 0) + 3 * (output.intervals + 1) * depths.length,
    numerics: { cells: centres.length, "vapour step (s)": config.time.duration / steps },
    warnings: column?.warnings ?? [],
    // A step adds far less than a millionth to a cell's ice.
    precision: "f64",
  };
}
