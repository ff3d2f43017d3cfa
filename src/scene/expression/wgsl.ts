/** Writes expressions as WGSL. Only the tree is used, so none of the user's text reaches a shader. */
import { type Expression, evaluate, namesIn } from "./expression.ts";
import { functions } from "./functions.ts";

/**
 * Offered every part of an expression that has a name in it, largest first. It returns WGSL for a part whose value the kernel has (one of
 * its variables, or something the host computes for it), and undefined for a part to take further apart.
 */
export type Supplier = (part: Expression) => string | undefined;

const largestWholePower = 16;
const largestReal = 3e38;

/** The statements of a WGSL function that returns the expression's value. The module must import `real`. */
export function functionBody(expression: Expression, supply: Supplier): string {
  const lines: string[] = [];
  const bind = (text: string): string => `v${lines.push(`let v${lines.length}: real = ${text};`) - 1}`;

  const power = (base: string, exponent: number): string => {
    if (exponent < 0) return bind(`1.0 / ${power(base, -exponent)}`);
    if (exponent === 0.5) return bind(`sqrt(${base})`);
    if (exponent === 1) return base;
    if (exponent % 2 !== 0)
      return bind(`${power(base, Math.ceil(exponent) - 1)} * ${exponent % 1 ? power(base, 0.5) : base}`);
    const root = power(base, exponent / 2);
    return bind(`${root} * ${root}`);
  };

  const write = (part: Expression): string => {
    if (namesIn(part).size === 0) return bind(literal(evaluate(part, {})));
    const supplied = supply(part);
    if (supplied !== undefined) return bind(supplied);
    if (part.kind !== "call") throw new Error(`No value was supplied for ${[...namesIn(part)]}.`);
    const exponent = part.name === "^" && namesIn(part.args[1]).size === 0 ? evaluate(part.args[1], {}) : 0;
    if (exponent !== 0 && Number.isInteger(2 * exponent) && Math.abs(exponent) <= largestWholePower) {
      return power(write(part.args[0]), exponent);
    }
    const [a, b, c] = part.args.map(write);
    return bind(functions[part.name].wgsl(a, b, c));
  };

  const result = write(expression);
  return [...lines, `return ${result};`].join("\n  ");
}

/** WGSL has no literal for infinity or NaN. The largest number stands in, and the run is flagged when it leaves its range. */
function literal(value: number): string {
  return (Math.abs(value) <= largestReal ? value : value < 0 ? -largestReal : largestReal).toExponential();
}
