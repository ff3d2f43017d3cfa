/** Follows the units of parameters into the keys that use them. A bare number in an expression may stand for any unit. */
import { leadingNumber } from "../io/text.ts";
import { isData } from "./document.ts";
import { type Expression, namesIn } from "./expression/expression.ts";
import { readValue } from "./fields.ts";
import { ValueProblem } from "./problem.ts";
import { parseUnit, sameDimension, spell, times, type Unit } from "./units.ts";

/** The unit after a number, or "" for a bare number and for an expression. */
export function unitIn(given: unknown): string {
  const isQuantity = typeof given === "string" && typeof readValue(given, undefined) === "number";
  return isQuantity ? given.trim().replace(leadingNumber, "").trim() : "";
}

/** The terms of a sum whose units are known, each with its unit. */
function knownTerms(expression: Expression, units: Map<string, Unit>): [Expression, Unit][] {
  const named = expression.kind === "name" && units.get(expression.name);
  if (expression.kind !== "call") return named ? [[expression, named]] : [];
  const { name, args } = expression;
  if (["+", "-", "unary -", "min", "max", "clamp", "abs", "hypot", "if"].includes(name))
    return args.slice(name === "if" ? 1 : 0).flatMap((it) => knownTerms(it, units));
  const [a, b] = args.map((it) => knownTerms(it, units)[0]?.[1]);
  if (a && b && (name === "*" || name === "/")) return [[expression, times(a, b, name === "*" ? 1 : -1)]];
  const power = name === "sqrt" ? 0.5 : name === "^" && args[1].kind === "number" ? args[1].value : undefined;
  return a && power ? [[expression, times(parseUnit(""), a, power)]] : [];
}

/** Of the parameters as they were written. A malformed one is left for the schema to name. */
export function unitsOfParameters(parameters: unknown): Map<string, Unit> {
  const units = new Map<string, Unit>();
  for (const [name, given] of Object.entries(isData(parameters) ? parameters : {})) {
    try {
      const [value, written] = [readValue(given, undefined), unitIn(given)];
      const unit = typeof value === "number" ? written && parseUnit(written) : knownTerms(value, units)[0]?.[1];
      if (unit) units.set(name, unit);
    } catch (error) {
      if (!(error instanceof ValueProblem)) throw error;
    }
  }
  return units;
}

export function checkDimension(expression: Expression, expected: string, units: Map<string, Unit>): void {
  const wrong = knownTerms(expression, units).find(([, unit]) => !sameDimension(unit, parseUnit(expected)));
  if (!wrong) return;
  const names = [...namesIn(wrong[0])].map((it) => `parameters.${it}`).join(" and ");
  throw new ValueProblem(
    `is in ${spell(wrong[1])} through ${names}, which does not convert to ${expected}. Correct the unit under parameters.`,
  );
}
