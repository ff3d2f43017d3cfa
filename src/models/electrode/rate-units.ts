/** A rate constant's unit depends on its reaction, so the schema takes any, and they are checked here as written. */

import { checkDimension, unitIn, unitsOfParameters } from "../../scene/dimensions.ts";
import { type Data, isData } from "../../scene/document.ts";
import { readValue } from "../../scene/fields.ts";
import { at } from "../../scene/problem.ts";
import { unitLike } from "../../scene/units.ts";
import { type Equation, parseEquation } from "./equation.ts";

/** Powers of mol and m. */
type Powers = [mol: number, metre: number];

const over = (a: Powers, b: Powers): Powers => [a[0] - b[0], a[1] - b[1]];

function spell([mol, metre]: Powers, perSecond: boolean): string {
  const factors = Object.entries({ m: metre, mol, s: perSecond ? -1 : 0 }).filter(([, power]) => power !== 0);
  return factors.map(([base, power]) => (power === 1 ? base : `${base}${power}`)).join(" ") || "1";
}

function unitsOf({ left, right }: Equation, isAdsorbed: (name: string) => boolean): Record<string, string> {
  const product = (names: string[]): Powers => [names.length, names.filter(isAdsorbed).length - 3 * names.length];
  const atSurface = [...left, ...right].some(isAdsorbed);
  const amount: Powers = [1, atSurface ? -2 : -3];
  return {
    rateConstant: atSurface ? "s-1" : "m s-1",
    forward: spell(over(amount, product(left)), true),
    backward: spell(over(amount, product(right)), true),
    equilibrium: spell(over(product(right), product(left)), false),
  };
}

/** `5 /s` must be taken as a quantity first, or where it does not fit it would pass for an expression. */
function checkUnit(given: unknown, expected: string, parameters: unknown): void {
  if (typeof given !== "string") return;
  const value = readValue(given, undefined);
  if (typeof value !== "number") checkDimension(value, expected, unitsOfParameters(parameters));
  else if (unitIn(given)) unitLike(unitIn(given), expected);
}

/** Anything malformed is left for the schema to name. */
export function checkRateUnits(data: Data): Data {
  const { species, reactions } = data;
  if (!isData(species) || !Array.isArray(reactions)) return data;
  const isAdsorbed = (name: string) => isData(species[name]) && "coverage" in species[name];
  for (const [i, reaction] of reactions.entries()) {
    if (!isData(reaction) || typeof reaction.equation !== "string") continue;
    const text = reaction.equation;
    const equation = at(["reactions", i, "equation"], () => parseEquation(text, Object.keys(species)));
    for (const [key, unit] of Object.entries(unitsOf(equation, isAdsorbed)))
      at(["reactions", i, key], () => checkUnit(reaction[key], unit, data.parameters));
  }
  return data;
}
