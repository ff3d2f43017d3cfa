/** A fit in words and numbers, in the units that its bounds were written in. */

import { fromSI, parseUnit } from "../scene/units.ts";
import type { Parameter } from "./parameters.ts";
import type { Estimate, Fit } from "./result.ts";

/** The first row is the heading. */
export type Rows = string[][];

const fitsListed = 6;

function print(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e6)
    ? rounded.toExponential().replace("+", "")
    : String(rounded);
}

function shown({ shownUnit, units }: Parameter): { unit: string; convert(value: number): number } {
  if (!shownUnit) return { unit: units === "1" ? "" : units, convert: (it) => it };
  return { unit: shownUnit, convert: (it) => fromSI(it, parseUnit(shownUnit)) };
}

/** The value has as many digits as its error leaves meaning to, and one more. */
function estimateRow(parameter: Parameter, estimate: Estimate): string[] {
  const { unit, convert } = shown(parameter);
  const [value, low, high] = [estimate.value, estimate.low, estimate.high].map(convert);
  const error = convert(estimate.error) - convert(0);
  const wanted = 2 + Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(error));
  const digits = Number.isFinite(wanted) ? Math.min(Math.max(wanted, 2), 8) : 4;
  const hasError = Number.isFinite(error);
  const interval = hasError ? `${print(low, digits)} to ${print(high, digits)}` : "";
  return [parameter.key, print(value, digits), hasError ? print(error, 2) : "", interval, unit, estimate.verdict];
}

function oneFit(fit: Fit, member: number): Rows[] {
  const { parameters, sets, scene } = fit.problem;
  const own = (name: string) => {
    const { data } = fit.variable(name);
    return Array.from(
      data.subarray((member * data.length) / scene.ensemble.size, ((member + 1) * data.length) / scene.ensemble.size),
    );
  };
  const title = scene.ensemble.size > 1 ? scene.ensemble.label(member) : "Parameter";
  const estimates = fit.estimates(member).map((it, j) => estimateRow(parameters[j], it));
  const correlations = parameters.map(({ key }, j) => [
    `${j + 1} ${key}`,
    ...own("correlation")
      .slice(j * parameters.length, (j + 1) * parameters.length)
      .map((it, k) => (k <= j ? it.toFixed(3) : "")),
  ]);
  const residuals = sets.map(({ name }) => [
    name,
    String(own(`${name}_residual`).filter(Number.isFinite).length),
    `${print(own(`${name}_rms`)[0], 3)} ${fit.variable(`${name}_rms`).units}`.replace(/ 1$/, ""),
  ]);
  const [chiSquare] = own("reduced_chi_square");
  const quality = Number.isNaN(chiSquare) ? [] : [["χ² for each degree of freedom", "", print(chiSquare, 3)]];
  return [
    [[title, "Value", "Error", "95 % interval", "Unit", "Verdict"], ...estimates],
    ...(parameters.length > 1 ? [[["Correlation", ...parameters.map((_, j) => String(j + 1))], ...correlations]] : []),
    [["Data", "Points", "RMS residual"], ...residuals, ...quality],
  ];
}

function manyFits(fit: Fit): Rows {
  const rows = fit.problem.parameters.map((parameter) => {
    const { unit, convert } = shown(parameter);
    const sorted = (ending: string) =>
      fit
        .variable(parameter.path.join("_") + ending)
        .data.filter(Number.isFinite)
        .sort();
    const [values, errors] = [sorted(""), sorted("_error")];
    const spread = [0, values.length >> 1, values.length - 1].map((it) => print(convert(values[it]), 4));
    const error = errors.length > 0 ? print(convert(errors[errors.length >> 1]) - convert(0), 2) : "";
    return [parameter.key, ...spread, error, unit, String(sorted("_flag").filter((it) => it === 0).length)];
  });
  return [["Parameter", "Lowest", "Median", "Highest", "Median error", "Unit", "Determined"], ...rows];
}

export function reportOf(fit: Fit): Rows[] {
  const solved = [...fit.variables.status.data.keys()].filter((it) => fit.variables.status.data[it] === 0);
  return solved.length > fitsListed ? [manyFits(fit)] : solved.flatMap((it) => oneFit(fit, it));
}
