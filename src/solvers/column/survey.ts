/** Runs columns on behalf of the models that are built on them. */
import type { Evidence } from "../../contract/model.ts";
import type { Device } from "../../device/device.ts";
import { startBatch } from "./batch.ts";
import { type ColumnConfig, columnKeys } from "./keys.ts";
import type { ColumnPlan } from "./plan.ts";

/** One column's variables, or why it failed. */
export type Finding = Record<string, Float64Array> | string;

type Place = Pick<ColumnConfig, "accuracy" | "parameters" | "body" | "site" | "surface" | "ground">;
type Choices = { [Key in "time" | "numerics" | "output"]?: Partial<ColumnConfig[Key]> };

const defaults = {
  time: columnKeys.time.parse({ until: "periodic" }),
  numerics: columnKeys.numerics.parse({}),
  output: columnKeys.output.parse({ samplesPerDay: 1 }),
};

/** The column scene that finds the periodic state of a place. */
export function periodicColumn(place: Place, { time, numerics, output }: Choices = {}): ColumnConfig {
  const { accuracy, parameters, body, site, surface, ground } = place;
  return {
    accuracy,
    parameters,
    body,
    site,
    surface,
    ground,
    time: { ...defaults.time, ...time },
    numerics: { ...defaults.numerics, ...numerics },
    output: { ...defaults.output, ...output },
  };
}

function shareOf(values: Record<string, ArrayLike<number>>, member: number, members: number): Finding {
  const entries = Object.entries(values).map(([name, all]) => {
    const length = all.length / members;
    return [name, Float64Array.from({ length }, (_, i) => all[member * length + i])];
  });
  return Object.fromEntries(entries);
}

/**
 * Runs the plans, those of one shape together. Meanwhile it yields a progress that goes from `from` to `to`. `note` is
 * told what speaks against each column whatever its resolution: a doubt, or its heat balance.
 */
export async function* survey(
  plans: ColumnPlan[],
  device: Device,
  [from, to]: [number, number],
  note?: (evidence: Evidence, index: number) => void,
): AsyncGenerator<number, Finding[]> {
  const groups = new Map<string, number[]>();
  for (const [i, { batchKey }] of plans.entries()) groups.get(batchKey)?.push(i) ?? groups.set(batchKey, [i]);
  const findings = new Array<Finding>(plans.length);
  let done = 0;
  for (const group of groups.values()) {
    const batch = await startBatch(
      group.map((i) => plans[i]),
      device,
    );
    try {
      for (let share = 0; share < 1; ) {
        share = await batch.advance();
        yield from + ((to - from) * (done + share * group.length)) / plans.length;
      }
      const { values, failures, evidence } = await batch.collect();
      for (const [member, i] of group.entries()) {
        findings[i] = failures.get(member) ?? shareOf(values, member, group.length);
        note?.({ ...plans[i].evidence, ...evidence?.[member] }, i);
      }
    } finally {
      batch.release();
    }
    done += group.length;
  }
  return findings;
}
