/** A member's cells, steps and source of temperatures. */

import type { Rungs } from "../../accuracy/laddered.ts";
import type { Plan } from "../../contract/model.ts";
import { usualPorosity } from "../../planet/icy-ground.ts";
import { steadyHumidityOf, vapourDiffusivityAt } from "../../planet/mars.ts";
import { withIntervals } from "../../run/intervals.ts";
import { call, type Expression, number } from "../../scene/expression/expression.ts";
import { Forcing } from "../../scene/forcing/forcing.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import { checkCoverage } from "../../scene/series.ts";
import { checkDepths } from "../../solvers/column/grid.ts";
import type { ColumnPlan } from "../../solvers/column/plan.ts";
import { Clock } from "../../solvers/ice/clock.ts";
import { sampledColumn } from "../../solvers/ice/cycle.ts";
import { checkPorosities } from "../../solvers/ice/place.ts";
import { areaBetween, volumeBetween } from "../../solvers/ice/sphere.ts";
import { checkValue, type VapourConfig } from "./schema.ts";

export interface VapourPlan extends Plan {
  config: VapourConfig;
  porosity: number;
  /** Per area of the surface, m. */
  volumes: number[];
  centres: number[];
  /** Of the face above each cell, m/s. */
  conductances: number[];
  initial: { pressures: number[]; ice: number[] };
  surfacePressure: Expression;
  /** Its depths are the cells' centres, and then the surface. Without it, ground.temperature is given. */
  column?: ColumnPlan;
  clock: Clock;
  /** A share of the masses. */
  tolerance: number;
  depths: number[];
}

const resolutions = {
  draft: { cells: 30, stepsPerCycle: 24, fewestSteps: 200, tolerance: 0.1 },
  standard: { cells: 60, stepsPerCycle: 48, fewestSteps: 2000, tolerance: 0.02 },
  fine: { cells: 120, stepsPerCycle: 192, fewestSteps: 20_000, tolerance: 0.005 },
};
/** By default, the deepest cell's width over the first's. */
const widthRatio = 100;
const maxSteps = 1e9;

function edgesOf({ accuracy, ground, numerics }: VapourConfig, refinement: number): number[] {
  const cells = numerics.cells ?? resolutions[accuracy].cells;
  const growth = numerics.growth ?? widthRatio ** (1 / cells);
  const reach = (i: number) => (growth === 1 ? i : growth ** i - 1);
  const count = Math.ceil(refinement * cells);
  return Array.from({ length: count + 1 }, (_, i) => (ground.depth * reach((i * cells) / count)) / reach(cells));
}

const centresOf = (edges: number[]) => edges.slice(1).map((it, j) => (it + edges[j]) / 2);

function columnOf(config: VapourConfig, centres: number[], refinement: number): ColumnPlan | undefined {
  const { layers, temperature } = config.ground;
  if (temperature) return undefined;
  if (!layers) throw new SceneProblem("ground.layers", "is missing. Add it, or give ground.temperature.");
  checkPorosities({ ...config.ground, layers });
  const place = { ...config, ground: { ...config.ground, layers } };
  const samples = resolutions[config.accuracy].stepsPerCycle * refinement;
  return sampledColumn(place, [...centres, 0], samples, refinement, config.time.duration);
}

/** An input of time and depth, held to its bounds everywhere. */
function forcingOf({ ground, parameters, time }: VapourConfig, key: string, expression: Expression): Forcing {
  checkCoverage(expression, key, time.duration);
  const forcing = new Forcing(expression, parameters, ["z", "t"]);
  const { least, most } = forcing.bounds({ z: [0, ground.depth], t: [0, time.duration] });
  const where = key.endsWith("Pressure") || key.startsWith("ground") ? " during the run" : " in places";
  for (const value of [least, most]) checkValue(key, value, () => where);
  return forcing;
}

const cycleIn = (column?: ColumnPlan) => column?.setup.span.day ?? column?.setup.span.duration ?? Infinity;

function clockOf(config: VapourConfig, column: ColumnPlan | undefined, refinement: number): Clock {
  const { accuracy, ground, water, numerics, output, time } = config;
  const { stepsPerCycle, fewestSteps } = resolutions[accuracy];
  const inputs = Object.entries({
    "ground.temperature": ground.temperature,
    "water.surfacePressure": water.surfacePressure,
  });
  const clock = new Clock(
    inputs.flatMap(([key, it]) => (it ? [[key, forcingOf(config, key, it)] as [string, Forcing]] : [])),
    {
      box: { z: [0, ground.depth], t: [0, time.duration] },
      intervals: output.intervals,
      ...(numerics.step
        ? { longest: numerics.step, stepsPerCycle: 4, multiple: 1 }
        : {
            longest: Math.min(time.duration / fewestSteps, cycleIn(column) / stepsPerCycle),
            stepsPerCycle,
            multiple: 4,
          }),
    },
    refinement,
  );
  const { steps } = clock;
  if (steps <= maxSteps) return clock;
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
  if (ground.radius !== undefined && ground.radius < ground.depth)
    throw new SceneProblem("ground.radius", "is less than ground.depth. Increase it, or make the ground shallower.");
  // Means over the cells, so that no thin layer falls between two of them.
  const meansOf = (forcing: Forcing, ends: number[]) =>
    centres.map((_, j) => forcing.mean({ z: [ends[j], ends[j + 1]] }).value);
  const profile = (key: string, expression: Expression) => meansOf(forcingOf(config, key, expression), edges);
  const nodes = [0, ...centres];
  const resistivity = call("/", number(1), forcingOf(config, "water.diffusivity", diffusivity).expression);
  const column = columnOf(config, centres, refinement);
  const clock = clockOf(config, column, refinement);
  const { steps } = clock;
  const { tolerance } = resolutions[config.accuracy];
  const skipsDays = (config.numerics.step ?? 0) > cycleIn(column) / 2;
  checkDepths(output.depths ?? [], ground.depth);
  const depths = output.depths ?? centresOf(edgesOf(config, 1));
  return {
    config,
    porosity,
    volumes: centres.map((_, j) => volumeBetween(edges[j], edges[j + 1], ground.radius)),
    centres,
    column,
    clock,
    tolerance,
    depths,
    conductances: meansOf(new Forcing(resistivity, {}, ["z"]), nodes).map(
      (it, j) => areaBetween(nodes[j], nodes[j + 1], ground.radius) / (it * (nodes[j + 1] - nodes[j])),
    ),
    initial: {
      pressures: profile("water.initialPressure", water.initialPressure),
      ice: profile("water.initialIce", water.initialIce),
    },
    surfacePressure: water.surfacePressure ?? number(steadyHumidityOf(body, parameters, "Use water.surfacePressure.")),
    batchKey: [centres.length, clock.key, water.adsorption > 0].join(),
    updates: 8 * steps * centres.length + (column?.updates ?? 0),
    reals: 64 * centres.length + 3 * (column?.reals ?? 0) + 3 * (output.intervals + 1) * depths.length,
    numerics: { cells: centres.length, "vapour step (s)": config.time.duration / steps },
    warnings: column?.warnings ?? [],
    promise: { tolerance, units: "1" },
    nanoseconds: 2,
    evidence: {
      doubt: skipsDays
        ? "numerics.step passes over the cycle of the temperatures. Shorten it, or remove it."
        : (clock.doubt ?? column?.evidence?.doubt),
    },
    // A step adds far less than a millionth to a cell's ice.
    precision: "f64",
  };
}

/** Backward Euler is of first order. A coarser rung tells something only if all its steps are longer. */
export function rungsOf({ numerics }: VapourConfig, { clock, centres }: VapourPlan): Rungs {
  const given = Boolean(numerics.cells ?? numerics.growth ?? numerics.step);
  const coarsest = -Math.floor(Math.log2(Math.min(4, clock.fewest, centres.length / 3)));
  const remedy = given ? undefined : "Give more numerics.cells and a shorter numerics.step.";
  return { gain: 2, coarsest, finest: centres.length > 120 ? 1 : 2, given, remedy };
}
