/** What the ice models share: the keys that describe a place, and the column beneath it with and without ice. */

import * as z from "zod";
import { usualPorosity } from "../../planet/icy-ground.ts";
import { intervalKeys } from "../../run/intervals.ts";
import { commonKeys, count, listOf, quantity } from "../../scene/fields.ts";
import { SceneProblem } from "../../scene/problem.ts";
import { type ColumnConfig, columnKeys } from "../column/keys.ts";
import { type ColumnPlan, planColumn } from "../column/plan.ts";
import { periodicColumn } from "../column/survey.ts";

const { body, site, surface, ground } = columnKeys;
export const placeKeys = { ...commonKeys, body, site, surface, ground };

export const period = quantity("s", { above: 0 }).optional().describe("The cycle, where it is not the body's year.");

export const outputInTime = z
  .strictObject({
    ...intervalKeys,
    depths: listOf(quantity("m", { min: 0 }), 1, 1000)
      .optional()
      .describe("Where to report. By default, the model chooses."),
  })
  .prefault({});

export const thermalNumerics = z.strictObject({
  nodes: count(20, 500).optional().describe("Of the temperatures. By default, from the accuracy."),
  stepsPerDay: count(4, 1e5).optional().describe("By default, from the accuracy."),
  tolerance: quantity("K", { above: 0 })
    .optional()
    .describe("The spin-up stops this near its goal. By default, from the accuracy."),
  maxCycles: count(1, 1e6).prefault(200).describe("The spin-up gives up after these."),
});

export type Place = Pick<ColumnConfig, keyof typeof placeKeys> & {
  time: { period?: number };
  numerics: z.output<typeof thermalNumerics>;
};

/** Ice from this depth down to the next slab, as a share of the volume. */
export interface Slab {
  top: number;
  fraction: number;
}

/** Only yearly means matter here, and they need fewer steps than the daily extremes do. */
const resolutions = {
  draft: { nodes: 30, stepsPerDay: 32 },
  standard: { nodes: 48, stepsPerDay: 96 },
  fine: { nodes: 80, stepsPerDay: 240 },
};

/** Cuts the dry layers at the slabs' tops. */
function icyLayers({ layers }: Place["ground"], slabs: Slab[]): Place["ground"]["layers"] {
  const tops = [0];
  for (const { thickness = 0 } of layers.slice(0, -1)) tops.push(tops[tops.length - 1] + thickness);
  const edges = [...tops, ...slabs.map((it) => it.top)]
    .sort((a, b) => a - b)
    .filter((z, i, all) => !(all[i + 1] <= z * (1 + 1e-6)));
  return edges.map((top, i) => {
    const start = i === 0 ? 0 : top;
    const fraction = slabs.findLast((it) => it.top <= top)?.fraction;
    return {
      ...layers[tops.findLastIndex((it) => it <= top)],
      thickness: i + 1 < edges.length ? edges[i + 1] - start : undefined,
      ...(fraction && { iceFraction: fraction }),
    };
  });
}

/** The column that finds the periodic state of a place. Slabs need its ground's depth to be settled. */
export function columnUnder(place: Place, slabs: Slab[], refinement: number): ColumnPlan {
  const { accuracy, body, ground, numerics, time } = place;
  const usual = resolutions[accuracy];
  const { nodes = usual.nodes + 2 * (ground.layers.length - 1), tolerance, maxCycles } = numerics;
  const stepsPerDay = numerics.stepsPerDay ?? (body?.day ? usual.stepsPerDay : undefined);
  const layers = slabs.length > 0 ? icyLayers(ground, slabs) : ground.layers;
  const choices = { time: { period: time.period }, numerics: { nodes, stepsPerDay, tolerance, maxCycles } };
  return planColumn(periodicColumn({ ...place, ground: { ...ground, layers } }, choices), refinement);
}

/** A rung needs four steps in a day, and a node for each layer and for a few slabs of ice. */
export function coarsestLevelOf({ setup: { pace, nodes, strata } }: ColumnPlan): number {
  const most = Math.min(4, pace.stepsPerDay / 4 || 4, (nodes.length - 1) / (strata.length + 4));
  return -Math.floor(Math.log2(Math.max(most, 1)));
}

export function checkPorosities({ layers, porosity = usualPorosity }: Place["ground"]): void {
  const odd = layers.findIndex((it) => it.porosity !== undefined && it.porosity !== porosity);
  if (odd >= 0)
    throw new SceneProblem(
      ["ground", "layers", odd, "porosity"],
      "is not that of the ground, which the ice fills. Give it as ground.porosity.",
    );
}

/** Checks the dry ground, and settles its depth: by default, deep enough for a year's wave in ice. */
export function withDepth<P extends Place>(place: P, fraction: number): P & { ground: { depth: number } } {
  const { ground } = place;
  for (const key of ["iceFraction", "iceFilling"] as const) {
    const icy = ground.layers.findIndex((it) => it[key] !== undefined);
    if (icy >= 0)
      throw new SceneProblem(["ground", "layers", icy], `holds ice, which this model places itself. Remove ${key}.`);
  }
  checkPorosities(ground);
  const dry = columnUnder(place, [], 1);
  const isOpen = ground.depth === undefined && ground.layers.at(-1)?.thickness === undefined;
  const { nodes } = (isOpen ? columnUnder(place, [{ top: 0, fraction }], 1) : dry).setup;
  return { ...place, ground: { ...ground, depth: nodes[nodes.length - 1] } };
}
