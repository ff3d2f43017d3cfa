/** What a column's climate holds, on the host and in the kernel's state. */
import { RecordLayout } from "../../device/records.ts";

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

export function climateTally(nodes: number, columns: number) {
  return new RecordLayout({ wait: 1, weight: 1, air: 1, mean: nodes, saturation: nodes, last: nodes * columns });
}
