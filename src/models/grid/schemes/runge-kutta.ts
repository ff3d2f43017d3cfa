/** Any explicit Runge-Kutta method, from its tableau. */
import type { Term } from "../device/algebra.ts";
import type { Equation } from "../device/equation.ts";
import { increment, proposing, type Scheme } from "./scheme.ts";
import type { Tableau } from "./tableaux.ts";

/** The change, the error and two more come before the stages. */
const firstStage = 4;

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

/** The largest x for which a step multiplies the solution of u' = -x u by no more than 1. */
function stabilityLimit({ a, b }: Tableau): number {
  const growth = (x: number) => {
    const stages: number[] = [];
    const after = (weights: number[]) => 1 + sum(weights.map((it, i) => it * stages[i]));
    for (const row of a) stages.push(-x * after(row));
    return Math.abs(after(b));
  };
  let limit = 1;
  while (growth(limit + 0.01) <= 1) limit += 0.01;
  return limit;
}

/**
 * With `corrected`, Scraton's estimate is added to the step, which gains an order on a single equation. On a grid it can
 * lose one, since its divisor is near zero in some cell.
 */
export function rungeKutta(tableau: Tableau, summary: string, corrected = false): Scheme {
  const { a, b, error = [], ratio } = tableau;
  const propose = (equation: Equation, t: number, h: number) => {
    const { algebra, fields } = equation;
    const [change, estimate, trial, spare] = [0, 1, 2, 3].map((it) => equation.work(it));
    const terms = (weights: number[]) => weights.map((it, i): Term => [it, equation.work(firstStage + i)]);
    for (const [i, row] of a.entries()) {
      algebra.sum(trial, [1, fields.state], ...terms(row));
      equation.refresh(t + sum(row) * h, trial);
      increment(equation, equation.work(firstStage + i), h, { field: trial });
    }
    const estimateError = () => {
      algebra.sum(estimate, ...terms(error));
      if (!ratio) return estimate;
      algebra.sum(trial, ...terms(ratio[0]));
      algebra.sum(spare, ...terms(ratio[1]));
      algebra.timesRatio(estimate, trial, spare);
      return estimate;
    };
    algebra.sum(change, ...terms(b), ...(corrected ? [[1, estimateError()] as Term] : []));
    // The energy balance takes the coefficients of the middle of the step.
    equation.refresh(t + h / 2, fields.state);
    return { change, error: estimateError };
  };
  return {
    summary,
    order: tableau.order - Number(corrected),
    stability: "conditional",
    limit: stabilityLimit(tableau),
    work: firstStage + a.length,
    ...proposing(propose, tableau.errorOrder),
  };
}
