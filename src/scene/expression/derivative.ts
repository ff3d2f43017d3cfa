/** The derivative of an expression, as an expression. A jump adds nothing to it. */
import { call, dependsOn, type Expression, number } from "./expression.ts";
import { parseExpression } from "./parse.ts";

const [zero, one] = [number(0), number(1)];

/** A function's derivative in each of its arguments a, b and c. Those left out are constant between their jumps. */
const partials: Record<string, string[]> = {
  "+": ["1", "1"],
  "-": ["1", "-1"],
  "*": ["b", "a"],
  "/": ["1 / b", "-a / b^2"],
  "^": ["b * a^(b - 1)", "log(a) * a^b"],
  "unary -": ["-1"],
  abs: ["sign(a)"],
  mod: ["1", "-floor(a / b)"],
  sqrt: ["0.5 / sqrt(a)"],
  cbrt: ["1 / (3 * cbrt(a)^2)"],
  hypot: ["a / hypot(a, b)", "b / hypot(a, b)"],
  exp: ["exp(a)"],
  log: ["1 / a"],
  log10: ["1 / (a * log(10))"],
  log2: ["1 / (a * log(2))"],
  sin: ["cos(a)"],
  cos: ["-sin(a)"],
  tan: ["1 / cos(a)^2"],
  sind: ["pi / 180 * cosd(a)"],
  cosd: ["-pi / 180 * sind(a)"],
  tand: ["pi / 180 / cosd(a)^2"],
  asin: ["1 / sqrt(1 - a^2)"],
  acos: ["-1 / sqrt(1 - a^2)"],
  atan: ["1 / (1 + a^2)"],
  atan2: ["b / (a^2 + b^2)", "-a / (a^2 + b^2)"],
  sinh: ["cosh(a)"],
  cosh: ["sinh(a)"],
  tanh: ["1 - tanh(a)^2"],
  erf: ["2 / sqrt(pi) * exp(-a^2)"],
  erfc: ["-2 / sqrt(pi) * exp(-a^2)"],
};
const parsed = new Map(Object.entries(partials).map(([name, texts]) => [name, texts.map(parseExpression)]));

/** Functions that pick one of their arguments, as conditionals. */
const choices = new Map(
  Object.entries({ min: "a < b ? a : b", max: "a > b ? a : b", clamp: "min(max(a, b), c)" }).map(([name, text]) => [
    name,
    parseExpression(text),
  ]),
);

function substituted(template: Expression, args: Expression[]): Expression {
  if (template.kind === "name") return args["abc".indexOf(template.name)];
  return template.kind === "call" ? call(template.name, ...template.args.map((it) => substituted(it, args))) : template;
}

function isNumber(expression: Expression, value: number): boolean {
  return expression.kind === "number" && expression.value === value;
}

function product(a: Expression, b: Expression): Expression {
  return isNumber(a, 1) ? b : isNumber(b, 1) ? a : call("*", a, b);
}

export function derivative(expression: Expression, variable: string): Expression {
  if (!dependsOn(expression, variable)) return zero;
  if (expression.kind === "series") throw new Error("A table has no derivative.");
  if (expression.kind !== "call") return one;
  const { name, args } = expression;
  const choice = choices.get(name);
  if (choice) return derivative(substituted(choice, args), variable);
  // The branch not taken may be undefined, so it is not multiplied by zero.
  if (name === "if") return call("if", args[0], derivative(args[1], variable), derivative(args[2], variable));
  const terms = (parsed.get(name) ?? []).flatMap((partial, i) =>
    dependsOn(args[i], variable) ? product(substituted(partial, args), derivative(args[i], variable)) : [],
  );
  // A step function keeps its argument in the result, so that no caller takes it for a constant.
  return terms.length > 0 ? terms.reduce((a, b) => call("+", a, b)) : call("*", zero, expression);
}
