/** `model: grid`: heat conduction and diffusion on 1D, 2D, 3D and axisymmetric grids, steady or in time. */
import { atTimes } from "../../contract/measuring.ts";
import type { Model } from "../../contract/model.ts";
import { GridBatch } from "./batch.ts";
import { type GridPlan, planGrid } from "./plan.ts";
import { layoutOf, panels } from "./results.ts";
import { loadReaders } from "./scene/arrays.ts";
import { shareOutputs } from "./scene/ensembles.ts";
import { type GridConfig, gridSchema } from "./schema.ts";

export const grid: Model<GridConfig, GridPlan> = {
  schema: gridSchema,
  prepare: loadReaders,
  expand: shareOutputs,
  plan: planGrid,
  layout: layoutOf,
  start: async (plans, device) => new GridBatch(plans, device),
  panels,
  measuring: { steering: { time: atTimes } },
};
