/** The few lines that a run prints. */
import type { Result, Variable } from "../result/result.ts";
import { duration } from "./progress.ts";

const valuesListed = 6;

export function aligned(rows: string[][]): string {
  const widths = rows[0]?.map((_, i) => Math.max(...rows.map((row) => row[i].length))) ?? [];
  return rows.map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i])).join("  ")}`.trimEnd()).join("\n");
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function extent({ data, units }: Variable): string {
  const print = (value: number) => String(Number(value.toPrecision(5)));
  const unit = units === "1" ? "" : ` ${units}`;
  if (data.length <= valuesListed) return `${Array.from(data, print).join(", ")}${unit}`;
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < data.length; i++) {
    if (data[i] < low) low = data[i];
    if (data[i] > high) high = data[i];
  }
  return low > high ? "no values" : `${print(low)} to ${print(high)}${unit}`;
}

export function summary(result: Result, seconds: number): string {
  const { model, device, precision, numerics, verification } = result.attributes;
  const { status, ...variables } = result.variables;
  const rows = Object.entries(variables).map(([name, variable]) => {
    const own = variable.dimensions.slice(result.ensembleDimensions.length);
    return [own.length > 0 ? `${name}(${own.join(", ")})` : name, extent(variable)];
  });
  return [
    `Solved ${plural(status.data.length, `${model} member`)} in ${duration(seconds)} on ${device}, in ${precision}.`,
    `Numerics: ${numerics}`,
    aligned(rows),
    ...(verification ? [`Verified ${verification}`] : []),
  ].join("\n");
}
