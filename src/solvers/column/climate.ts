import type { Fields } from "../../device/records.ts";
import { interpolate } from "../../numerics/interpolation.ts";
import { type Climate, climateTally, usualTemperature } from "./climate-fields.ts";
import type { ColumnPlan } from "./plan.ts";
import type { Records } from "./records.ts";

/** A cycle with fewer steps is sampled at every one. */
const longCycle = 10_000;
const strides = [7, 11, 13, 17];

/** `start` is an earlier climate of the same place, on any grid of as many nodes. */
export function withClimate(plan: ColumnPlan, vapourPressure: number, start?: Climate): ColumnPlan {
  const { span, pace } = plan.setup;
  const stride =
    (span.duration / pace.step >= longCycle &&
      pace.marks.length === 0 &&
      strides.find((it) => pace.stepsPerDay % it > 0)) ||
    1;
  return { ...plan, climate: { vapourPressure, stride, start }, conditions: { ...plan.conditions, CLIMATE: true } };
}

/** The temperatures from which a chain starts, if it has had a climate before. */
export function warmStart({ climate, setup }: ColumnPlan, chain: number): number[] | undefined {
  if (!climate?.start) return undefined;
  const { depths, lastTemperature } = climate.start;
  return setup.nodes.map((z) => interpolate(depths, lastTemperature.subarray(chain * depths.length), z));
}

export function readClimate(state: Fields, { setup, columns, conditions }: ColumnPlan, records: Records) {
  const { offsets } = records.state;
  const tally = climateTally(records.nodes, columns).offsets;
  const read = (first: number, length: number) => Array.from({ length }, (_, i) => state.get(first + i));
  const weight = state.get(offsets.climate + tally.weight);
  const means = (field: number, length: number) => read(offsets.climate + field, length).map((it) => it / weight);
  return {
    depths: setup.nodes,
    meanTemperature: means(tally.mean, records.nodes).map((it) => it + usualTemperature),
    saturation: means(tally.saturation, records.nodes),
    surfaceVapour: means(tally.air, 1),
    frostMax: [conditions.FROST ? state.get(offsets.mostFrost) : 0],
    lastTemperature: read(offsets.climate + tally.last, records.nodes * columns),
    lastFrost: conditions.FROST ? read(offsets.frost, columns) : new Array<number>(columns).fill(0),
  } satisfies Record<keyof Climate, number[]>;
}
