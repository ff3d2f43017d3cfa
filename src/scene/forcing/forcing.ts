/** Anything that varies in time or place, whether number, table or expression, known between its samples. */
import {
  type Curve,
  call,
  curveOf,
  type Expression,
  evaluate,
  fingerprint,
  namesIn,
  number,
  seriesIn,
  type Values,
} from "../expression/expression.ts";
import { type Findings, findingsOf } from "./features.ts";
import { type Box, enclose, jumping, kinked } from "./interval.ts";
import { type Mean, meanOf } from "./mean.ts";
import { type Extremes, extremesOf, freeIn } from "./search.ts";
import { indexOf } from "./table.ts";

export type { Feature, Findings } from "./features.ts";
export type { Box, Range } from "./interval.ts";
export type { Break, Extremes } from "./search.ts";

const answers = new Map<string, unknown>();
const maxRemembered = 1000;
const nothing: Findings = { breaks: [], features: [], unresolved: false };

/** A product with a repeated factor, as in `-a * x * x`, rewritten with a square, whose bounds are exact. */
function squared(product: Expression, factor: Expression): Expression | undefined {
  if (fingerprint(product, {}) === fingerprint(factor, {})) return call("^", factor, number(2));
  if (product.kind !== "call" || !["*", "unary -"].includes(product.name)) return undefined;
  const last = squared(product.args[product.args.length - 1], factor);
  return last && call(product.name, ...product.args.slice(0, -1), last);
}

function folded(expression: Expression, scope: Values, variables: readonly string[]): Expression {
  if (expression.kind === "number") return expression;
  if (expression.kind !== "call") {
    const free = variables.includes(expression.kind === "name" ? expression.name : "t");
    return free ? expression : number(evaluate(expression, scope));
  }
  const args = expression.args.map((it) => folded(it, scope, variables));
  if (args.every((it) => it.kind === "number")) return number(evaluate(call(expression.name, ...args), {}));
  return (expression.name === "*" && squared(args[0], args[1])) || call(expression.name, ...args);
}

/**
 * Every question takes a box with a range for each of the forcing's variables, such as `{ x: [0, 1], t: [5, 5] }`.
 * Answers to `bounds` and `survey` are remembered and shared, so they must not be changed.
 */
export class Forcing {
  /** With the scope's values put in. A `number` if nothing varies. */
  readonly expression: Expression;

  /** Names other than `variables` take their values from `scope`. */
  constructor(expression: Expression, scope: Values, variables: readonly string[]) {
    this.expression = folded(expression, scope, variables);
  }

  at(point: Values): number {
    return evaluate(this.expression, point);
  }

  curve(along: string, others: Values = {}): Curve {
    return curveOf(this.expression, others, along);
  }

  /** One quick look, fit for every step or cell: bounds that may be too wide, and whether a break may lie within. */
  glance(box: Box, along?: string): { floor: number; ceiling: number; mayBreak: boolean; mayJump: boolean } {
    const { low, high, grade } = enclose(this.expression, box, along);
    return { floor: low, ceiling: high, mayBreak: grade >= kinked, mayJump: grade === jumping };
  }

  /** The extremes, to 1e-4 of their difference. */
  bounds(box: Box): Extremes {
    if (this.expression.kind !== "number") return this.remembered("", box, () => extremesOf(this.expression, box));
    const { value } = this.expression;
    return { least: value, most: value, floor: value, ceiling: value };
  }

  /** Exact for tables. Otherwise to 1e-7 of the mean magnitude along one variable, and 1e-3 over several that mix. */
  mean(box: Box): Mean {
    return meanOf(this.expression, box);
  }

  /** The jumps, kinks and features along one variable, with the others anywhere in their ranges. */
  survey(along: string, box: Box): Findings {
    if (!freeIn(this.expression, box).includes(along)) return nothing;
    return this.remembered(along, box, () => findingsOf(this.expression, box, along));
  }

  private remembered<T>(question: string, box: Box, answer: () => T): T {
    const { expression } = this;
    // A table's name does not fix its contents beyond its scene.
    const tables = seriesIn(expression).map((it) => indexOf(it).identity);
    const key = [question, fingerprint(expression, {}), tables, [...namesIn(expression)].map((it) => box[it])].join(
      " ",
    );
    if (answers.size >= maxRemembered) answers.clear();
    if (!answers.has(key)) answers.set(key, answer());
    return answers.get(key) as T;
  }
}
