/** `model: heat-wave`: conduction through a slab by Fourier's law, Cattaneo's, or a fractional one. */

import type { Model } from "../../contract/model.ts";
import { lineBatch } from "../../solvers/line/batch.ts";
import { lineMeasuring } from "../../solvers/line/keys.ts";
import { type HeatWavePlan, planHeatWave } from "./plan.ts";
import { layoutOf, panels } from "./results.ts";
import { expandLaw, type HeatWaveConfig, heatWaveSchema } from "./schema.ts";

export const heatWave: Model<HeatWaveConfig, HeatWavePlan> = {
  schema: heatWaveSchema,
  expand: expandLaw,
  plan: planHeatWave,
  layout: layoutOf,
  start: lineBatch(layoutOf),
  panels,
  measuring: lineMeasuring,
};
