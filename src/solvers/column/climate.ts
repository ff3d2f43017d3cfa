/** A column's means over its cycle at every node, which the ice models ask for. climate.wgsl takes them. */
import { RecordLayout } from "../../device/records.ts";
import { interpolate } from "../../numerics/interpolation.ts";
import type { Fields } from "./members.ts";
import type { ColumnPlan } from "./plan.ts";
import type { Records } from "./records.ts";

/** The lengths of a climate's fields. The last two are the state at the cycle's end, of every chain. */
export function climateFields(nodes: number, columns: number) {
  const atNodes = { depths: nodes, meanTemperature: nodes, saturation: nodes };
  return { ...atNodes, surfaceVapour: 1, frostMax: 1, lastTemperature: nodes * columns, lastFrost: columns };
}

/** `saturation` and `surfaceVapour` are mean vapour densities, kg/m³. */
export type Climate = Record<keyof ReturnType<typeof climateFields>, Float64Array>;

export interface ClimateRequest {
  /** Of the air, Pa. */
  vapourPressure: number;
  /** Rows from one sample to the next. */
  stride: number;
  start?: Climate;
}

/** K. Temperatures are summed as differences from this, so that f32 loses less of them. */
export const usualTemperature = 200;
/** A cycle with fewer steps is sampled at every one. */
const longCycle = 10_000;
const strides = [7, 11, 13, 17];

export function climateTally(nodes: number, columns: number) {
  return new RecordLayout({ wait: 1, weight: 1, air: 1, mean: nodes, saturation: nodes, last: nodes * columns });
}

/** `start` is an earlier climate of the same place, on any grid of as many nodes. */
export function withClimate(plan: ColumnPlan, vapourPressure: number, start?: Climate): ColumnPlan {
  const { span, pace } = plan.setup;
  const stride = (span.duration / pace.step >= longCycle && strides.find((it) => pace.stepsPerDay % it > 0)) || 1;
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
