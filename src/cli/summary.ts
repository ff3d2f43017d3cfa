/** The few lines that a run prints. */
import type { Result } from "../result/result.ts";
import { product, Slabs } from "../result/slabs.ts";
import { duration } from "./progress.ts";

const valuesListed = 6;

export function aligned(rows: string[][]): string {
  const width = (row: string[], i: number) => (i < row.length - 1 ? row[i].length : 0);
  const widths = rows[0]?.map((_, i) => Math.max(...rows.map((row) => width(row, i)))) ?? [];
  return rows.map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i])).join("  ")}`.trimEnd()).join("\n");
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function extent(result: Result, name: string): string {
  const { shape, units } = result.variable(name);
  const print = (value: number) => String(Number(value.toPrecision(5)));
  const unit = units === "1" ? "" : ` ${units}`;
  if (product(shape) <= valuesListed) return `${Array.from(result.variable(name).data, print).join(", ")}${unit}`;
  let [low, high] = [Infinity, -Infinity];
  for (const { start, length } of new Slabs(shape, 2 ** 20)) {
    const values = result.values(name, start, length);
    for (let i = 0; i < length; i++) {
      if (values[i] < low) low = values[i];
      if (values[i] > high) high = values[i];
    }
  }
  return low > high ? "no values" : `${print(low)} to ${print(high)}${unit}`;
}

export function summary(result: Result, seconds: number): string {
  const { model, device, precision, numerics, verification } = result.attributes;
  const { status, ...variables } = result.variables;
  const skipped = (status.data as Uint8Array).filter((it) => it === 2).length;
  const rows = Object.entries(variables).map(([name, variable]) => {
    const own = variable.dimensions.slice(result.ensembleDimensions.length);
    return [own.length > 0 ? `${name}(${own.join(", ")})` : name, extent(result, name)];
  });
  return [
    `Solved ${plural(status.data.length - skipped, `${model} member`)} in ${duration(seconds)} on ${device}, in ${precision}.`,
    `Numerics: ${numerics}`,
    aligned(rows),
    ...(verification ? [`Verified ${verification}`] : []),
  ].join("\n");
}
