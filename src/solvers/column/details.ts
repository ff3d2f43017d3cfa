/** What is sharp in a ground's properties, along depth or temperature. */
import { dependsOn, type Expression } from "../../scene/expression/expression.ts";
import { Forcing, type Range } from "../../scene/forcing/forcing.ts";
import type { Scope } from "./strata.ts";

const gentle = ["+", "-", "unary -", "*", "^", "sqrt", "cbrt"];
const mostPoints = 1024;

/** Sums and products of powers, and plain exponentials, have nothing sharp. */
function isGentle(expression: Expression, along: string): boolean {
  if (expression.kind !== "call" || !dependsOn(expression, along)) return true;
  const { name, args } = expression;
  const isLinear = (it: Expression): boolean =>
    it.kind !== "call" ||
    !dependsOn(it, along) ||
    (["unary -", "*", "/"].includes(it.name) &&
      it.args.filter((arg) => dependsOn(arg, along)).length === 1 &&
      it.args.every(isLinear));
  if (name === "exp") return isLinear(args[0]);
  if (name === "/") return isGentle(args[0], along) && isLinear(args[1]);
  return gentle.includes(name) && args.every((it) => isGentle(it, along));
}

/** Points that show every jump and every feature narrower than a tenth of its distance from zero. */
export function detailsOf(expression: Expression | undefined, scope: Scope, along: string, range: Range): number[] {
  if (!expression || isGentle(expression, along)) return [];
  const { breaks, features } = new Forcing(expression, scope, [along]).survey(along, { [along]: range });
  const jumps = breaks.flatMap(({ at, jump }, i) => {
    const room = Math.min(at - (breaks[i - 1]?.at ?? range[0]), (breaks[i + 1]?.at ?? range[1]) - at);
    return jump ? [at - room / 64, at + room / 64] : [];
  });
  const narrow = features.filter((it) => it.width < it.from / 10 || 20 * it.width < it.to - it.from);
  const inside = narrow.flatMap(({ from, to, width }) => {
    const count = Math.min(Math.ceil((8 * (to - from)) / width), mostPoints);
    return Array.from({ length: count + 1 }, (_, i) => from + ((to - from) * (i + 0.01)) / count);
  });
  return [...jumps, ...inside].filter((it) => it > range[0] && it < range[1]);
}
