/** Between a batch's output and its members' own values. */
import type { BatchOutput } from "./model.ts";

type Values = Record<string, ArrayLike<number>>;

/** One member's part of a batch's values. */
export function valuesOf({ values }: { values: Values }, member: number, members: number): Values {
  const entries = Object.entries(values).map(([name, all]) => {
    const [from, to] = [member, member + 1].map((it) => (it * all.length) / members);
    return [
      name,
      ArrayBuffer.isView(all) ? (all as Float64Array).subarray(from, to) : (all as number[]).slice(from, to),
    ];
  });
  return Object.fromEntries(entries);
}

/** Joins each member's own values into a batch's output. A member that failed is given as the reason. */
export function outputOf(members: (Record<string, number | ArrayLike<number>> | string)[]): BatchOutput {
  const values: Record<string, Float64Array> = {};
  const failures = new Map<number, string>();
  for (const [member, own] of members.entries()) {
    if (typeof own === "string") failures.set(member, own);
    else {
      for (const [name, value] of Object.entries(own)) {
        const list = typeof value === "number" ? [value] : value;
        values[name] ??= new Float64Array(members.length * list.length);
        values[name].set(list, member * list.length);
      }
    }
  }
  return { values, failures };
}
