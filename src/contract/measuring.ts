/** What a model tells a fit about how it meets measurements. */
import type { Table } from "../io/table/table.ts";
import type { Data } from "../scene/document.ts";

/** How to have the model report exactly where the data lie, along one dimension. */
export interface Steering {
  unit: string;
  /** The keys under `output` that do it, for rising, distinct values. `given` are the scene's own. */
  output(values: number[], given: Data): Data;
}

/** A list under `output`, in place of other keys. Beyond its longest, the scene's own outputs are interpolated. */
export function listedUnder(key: string, unit: string, longest: number, ...replaced: string[]): Steering {
  const removed = Object.fromEntries(replaced.map((it) => [it, undefined]));
  return { unit, output: (values) => (values.length > longest ? {} : { ...removed, [key]: values }) };
}

export const atTimes = listedUnder("times", "s", 100_000, "interval");
export const atDepths = listedUnder("depths", "m", 256);

/** The keys of a data set that an instrument's reader needs. */
export interface RecordSource {
  file?: string;
  variable?: string;
  column?: string | number;
  unit?: string;
  missing: number | null;
  at: Record<string, unknown>;
  curve?: number;
  cycles?: number | [number, number];
  cyclesBefore?: number;
  oxidation?: "positive" | "negative";
}

/** What an instrument's file says was done, and what was measured. */
export interface InstrumentRecord {
  /** Sections of the scene, in place of those written. */
  sections: Data;
  variable: string;
  warning?: string;
  /** The table's rows that count, and for each: */
  rows: number[];
  values: number[];
  /** Where it lies in the result. */
  at: Record<string, number[]>;
  /** What else it may be chosen by. The first is what it is plotted against. */
  beside: Record<string, number[]>;
}

export interface Measuring {
  steering?: Record<string, Steering>;
  /** Undefined for data that are read as any table is. `scene` is as written. Throws a ValueProblem. */
  readRecord?(table: Table, source: RecordSource, scene: Data): InstrumentRecord | undefined;
}
