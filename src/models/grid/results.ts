/** What a grid run reports, and the names and units in its result. */

import type { Layout, VariableLayout } from "../../contract/model.ts";
import type { Coordinate } from "../../result/result.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import { type Body, centresOf } from "./body.ts";
import { solidCellAt } from "./observe/probes.ts";
import type { GridPlan, Problem } from "./plan.ts";
import { coincident } from "./scene/geometry.ts";
import { edgesAt, type Mesh } from "./scene/mesh.ts";
import { checkOnePerAxis } from "./scene/setting.ts";

export interface Outputs {
  /** Where the field is reported, along each axis. */
  points: Float64Array[] | undefined;
  /** The ends of the cells that those points stand for. */
  edges: Float64Array[];
  boundaries: string[];
  /** The boundaries whose heat flow has no limit. */
  clashing: string[];
  /** The boundaries between which coupling coefficients are found. */
  airs: string[];
  /** Field values that wait in memory until their run is accepted. It is 0 if they are too many, and are streamed. */
  heldValues: number;
}

const maxHeldValues = 2 ** 23;
const maxAirsByDefault = 6;

export function checkProbes({ config, setting: { geometry } }: Problem, body: Body): void {
  for (const [name, position] of Object.entries(config.output.probes)) {
    const path = ["output", "probes", name];
    checkOnePerAxis(position, path, geometry.axes);
    for (const [axis, [low, high]] of geometry.domain.entries()) {
      if (Math.max(low - position[axis], position[axis] - high) <= coincident * (high - low)) continue;
      const place = `${geometry.axes[axis]} = ${show(position[axis])}`;
      throw new SceneProblem(
        path,
        `lies at ${place}, outside the domain's ${show(low)} to ${show(high)}. Check its units.`,
      );
    }
    if (!solidCellAt(body, position))
      throw new SceneProblem(path, "lies in air. Move it onto a surface or into the solid.");
  }
}

function airsOf({ config, setting, physics, clock }: Problem): string[] {
  const airs = [...new Set(setting.geometry.laws.filter((it) => it.air).map((it) => it.boundary))];
  const isLinear = !clock && !physics.nonlinear && setting.geometry.materials.every((it) => !it.loss);
  const { coupling = isLinear && airs.length >= 2 && airs.length <= maxAirsByDefault } = config.output;
  if (!coupling || (isLinear && airs.length >= 2)) return coupling ? airs : [];
  throw new SceneProblem("output.coupling", "needs a steady, linear problem with two airs or more. Remove it.");
}

function edgesOf({ config, setting: { geometry } }: Problem, mesh: Mesh | undefined, level: number): Float64Array[] {
  const counts = config.output.cells ?? config.network?.shape;
  checkOnePerAxis(counts, "output.cells", geometry.axes);
  if (!counts) return edgesAt(mesh ?? [], level).slice(0, geometry.axes.length);
  return geometry.domain.map(([low, high], axis) =>
    Float64Array.from({ length: counts[axis] + 1 }, (_, i) => low + (i * (high - low)) / counts[axis]),
  );
}

export function outputsOf(problem: Problem, mesh: Mesh | undefined, level: number, clashing: string[]): Outputs {
  const { config, setting, clock } = problem;
  const edges = config.output.field ? edgesOf(problem, mesh, level) : [];
  const points = config.output.field ? edges.map(centresOf) : undefined;
  const values = points?.reduce((count, it) => count * it.length, clock?.times.length ?? 1) ?? 0;
  return {
    points,
    edges,
    clashing,
    boundaries: [...new Set(setting.geometry.laws.map((it) => it.boundary))],
    airs: clashing.length > 0 && !config.output.coupling ? [] : airsOf(problem),
    heldValues: values <= maxHeldValues || !clock ? values : 0,
  };
}

export function layoutOf({ config, setting, clock, outputs, tolerance, spread }: GridPlan): Layout {
  const { axes } = setting.geometry;
  const { points, edges, boundaries, airs } = outputs;
  const dimensions: Record<string, Coordinate> = {};
  const variables: Record<string, VariableLayout> = {};
  const labelled = (name: string, values: string[]) => {
    dimensions[name] = { values, units: "1", description: name.replace("_", " ") };
    return name;
  };
  const add = (name: string, own: string[], units: string, description: string, allowed?: number) => {
    variables[name] = { dimensions: own, units, description, tolerance: allowed };
  };
  const when = clock ? ["time"] : [];
  const per = { x: " m-2", xy: " m-1", r: " m-1" }[axes.join("")] ?? "";
  if (clock) dimensions.time = { values: Float64Array.from(clock.times), units: "s", description: "time" };

  const probes = Object.keys(config.output.probes);
  if (probes.length > 0)
    add("probe_temperature", [...when, labelled("probe", probes)], "K", "temperature at the probe", tolerance * spread);
  if (boundaries.length > 0) {
    const each = [...when, labelled("boundary", boundaries)];
    add("heat_flow", each, `W${per}`, "heat flow into the solid");
    add("surface_temperature_min", each, "K", "temperature of the coldest point of the surface");
    add("surface_temperature_max", each, "K", "temperature of the warmest point of the surface");
    add("coldest_point", [...each, labelled("axis", axes)], "m", "position of the coldest point of the surface");
  }
  if (airs.length > 0)
    add(
      "coupling",
      [labelled("air", airs), labelled("other_air", airs)],
      `W${per} K-1`,
      "thermal coupling coefficient",
    );
  if (points) {
    const units = config.network ? "1" : "m";
    for (const [axis, name] of [...axes.entries()].reverse()) {
      dimensions[name] = { values: points[axis], units, description: name };
      dimensions[`${name}_edge`] = { values: edges[axis], units, description: `${name} of the cells' faces` };
    }
    // At a singular corner no mesh meets a tolerance, so the field is held to one only where there are no probes.
    const allowed = probes.length > 0 ? undefined : tolerance * spread;
    add("temperature", [...when, ...axes.toReversed()], "K", "temperature", allowed);
  }
  add("error_estimate", [], "1", "estimated error of the mesh and step, as a share of the range");
  if (!config.velocity) add("energy_imbalance", [], "1", "heat unaccounted for, as a share of the heat moved");
  add("cells", [], "1", "cells of the accepted run");
  add(
    clock ? "steps" : "iterations",
    [],
    "1",
    `${clock ? "steps" : "conjugate-gradient iterations"} of the accepted run`,
  );
  return { dimensions, variables };
}
