/** How an expression depends on x, t and the unknowns, which decides whether the host can integrate it for the kernel. */
import { call, dependsOn, type Expression, isTruth, number } from "../../scene/expression/expression.ts";

const variables = ["x", "t", "T", "u", "u2"];
const alwaysFinite = ["+", "-", "*", "unary -", "if", "min", "max", "abs", "sin", "cos", "tanh"];

const dependsOnlyOn = (it: Expression, variable: string) => !dependsOn(it, ...variables.filter((v) => v !== variable));
const isMixed = (it: Expression) => !dependsOnlyOn(it, "x") && !dependsOnlyOn(it, "t");
const staysFinite = (it: Expression): boolean =>
  it.kind !== "call" ||
  !dependsOn(it, ...variables) ||
  isTruth(it) ||
  (alwaysFinite.includes(it.name) && it.args.every(staysFinite));
const product = (factors: Expression[]) => factors.reduce((a, b) => call("*", a, b));

/** The factors of a product, as far as they are not the host's to multiply. */
export function factorsOf(it: Expression): Expression[] {
  if (it.kind !== "call" || !isMixed(it)) return [it];
  if (it.name === "*" || (it.name === "&&" && it.args.every(isTruth))) return it.args.flatMap(factorsOf);
  return it.name === "/" && !dependsOn(it.args[1], ...variables)
    ? [...factorsOf(it.args[0]), call("/", number(1), it.args[1])]
    : [it];
}

/**
 * The same function, with switches as factors, and with a product's factors in x gathered and likewise those in t. So
 * `if(t < 1 and 2 < x < 3, 5, 0)` becomes one part in x times one in t, and their means multiply to its mean.
 */
export function separated(it: Expression): Expression {
  if (it.kind !== "call" || !isMixed(it) || !dependsOn(it, "x", "t")) return it;
  const [condition, a, b] = it.args;
  if (it.name === "if" && isTruth(condition) && !dependsOn(condition, "T", "u", "u2") && [a, b].every(staysFinite)) {
    const terms = [call("*", condition, a), call("*", call("-", number(1), condition), b)];
    return separated(b.kind === "number" && b.value === 0 ? terms[0] : call("+", ...terms));
  }
  const factors = factorsOf(it);
  if (factors.length === 1) return call(it.name, ...it.args.map(separated));
  const groups: Expression[][] = [[], [], []];
  for (const factor of factors.flatMap((it) => factorsOf(separated(it))))
    groups[isMixed(factor) ? 2 : Number(dependsOn(factor, "t"))].push(factor);
  return product(groups.filter((it) => it.length > 0).map(product));
}

/** Whether `variable` enters a product, or each term of a sum if that is allowed, through one factor of its own. */
export function isFactored(it: Expression, variable: string, sums: boolean): boolean {
  const factors = factorsOf(it).filter((factor) => dependsOn(factor, variable));
  if (factors.length !== 1) return factors.length === 0;
  const [only] = factors;
  if (only.kind !== "call" || dependsOnlyOn(only, variable)) return true;
  return sums && ["+", "-", "unary -"].includes(only.name) && only.args.every((it) => isFactored(it, variable, sums));
}

/** The largest parts of an expression that depend on no unknown. */
export function givenParts(it: Expression): Expression[] {
  if (!dependsOn(it, "T", "u", "u2")) return [it];
  return it.kind === "call" ? it.args.flatMap(givenParts) : [];
}
