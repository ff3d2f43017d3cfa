/** Schemes that update the two colours of a chequerboard in turn. */
import type { Equation } from "../device/equation.ts";
import type { Colour } from "../device/lattice.ts";
import { commit, eulerLimit, type Formula, type Increment, increment, incrementOf, type Scheme } from "./scheme.ts";

const kernels = {
  theta: { shader: "hopscotch" },
  exponential: { shader: "hopscotch", variant: "EXPONENTIAL" },
  preparing: { shader: "hopscotch", variant: "PREPARING" },
  prepared: { shader: "hopscotch", variant: "PREPARED" },
  treated: { shader: "treated", readsInputs: true },
};

/** Takes one colour from the time t to t + τ, with the coefficients of the middle of that span. */
function stage(
  equation: Equation,
  colour: Colour,
  formula: Formula,
  t: number,
  tau: number,
  field = equation.fields.state,
  counted = tau,
): void {
  const kernel =
    formula === "C" ? kernels.exponential : equation.plan.physics.treated ? kernels.treated : kernels.theta;
  const implicit = formula === "C" ? 0.5 : 1 - formula;
  equation.refresh(t + tau / 2, field, colour);
  equation.lattice.each(kernel, { field, tau, implicit, counted }, [field], colour);
}

/** A whole step of leapfrog-hopscotch for one colour. */
function leap(equation: Equation, colour: Colour, t: number, h: number): void {
  const field = equation.fields.state;
  if (!equation.plan.physics.settled) {
    stage(equation, colour, 0.5, t, h);
    return;
  }
  equation.refresh(t + h / 2, field, colour);
  equation.lattice.each(kernels.prepared, { field, tau: h, implicit: 0.5, counted: h }, [field], colour);
}

/** Colour 0 stays half a step behind. Closing that gap in the state itself would cost an order, so a copy is closed. */
export const leapfrog: Scheme = {
  summary: "The default: colours leap over each other by whole steps",
  order: 2,
  stability: "stable",
  stride: 1,
  work: 1,
  prepares: true,
  treatable: true,
  advance(equation, t, h, isFirst) {
    if (isFirst && equation.plan.physics.settled)
      equation.lattice.each(kernels.preparing, { field: equation.fields.state, tau: h, implicit: 0.5, counted: 0 }, []);
    if (isFirst) stage(equation, 0, 0, t, h / 2);
    else leap(equation, 0, t - h / 2, h);
    leap(equation, 1, t, h);
  },
  show(equation, t, h, isLast) {
    const shown = equation.work(0);
    equation.algebra.sum(shown, [1, equation.fields.state]);
    stage(equation, 0, 0.5, t - h / 2, h / 2, shown, isLast ? h / 2 : 0);
    return shown;
  },
};

/** An odd number of stages on alternate colours, of which the first and last are half steps. */
export function shifted(recipe: Formula[]): Scheme {
  const last = recipe.length - 1;
  const thetas = recipe.map((it) => (it === "C" ? 0.5 : it));
  const isCentred = thetas.every((it, i) => Math.abs(it + thetas[last - i] - 1) < 1e-9);
  const isBold = thetas[0] + thetas[last] > 1 + 1e-9 || thetas.slice(1, -1).some((it) => it > 0.5);
  return {
    summary: `Shifted hopscotch with the stages ${recipe.join(", ")}`,
    order: isCentred ? 2 : 1,
    stability: recipe.every((it) => it === "C" || it === 0) ? "positive" : isBold ? "conditional" : "stable",
    limit: isBold ? eulerLimit : undefined,
    lags: !isCentred || recipe.includes("C"),
    stride: last / 2,
    work: 0,
    treatable: !recipe.includes("C"),
    advance(equation, t, h) {
      for (const [i, formula] of recipe.entries())
        stage(equation, i % 2 ? 1 : 0, formula, t + (Math.max(i - 1, 0) * h) / 2, i % last ? h : h / 2);
    },
  };
}

const letters: Record<string, Formula> = { a: 1, b: 0, c: 0.5, d: "C" };
/** Formulas 3 and 6 follow the neighbours' change through the step. */
const digits: (Formula | Increment)[] = [1, 0, { b: 0.5, s: 0.5 }, 0.5, "C", { kind: "exponential", b: 1, s: 1 }];
/** For each letter and digit: Unstable at large steps, Stable or Positive, and the order. */
const classes: Record<string, string> = {
  a: "U1 S2 U1 U1 S1 S1",
  b: "S2 P1 S1 S1 P1 P1",
  c: "U1 S1 U1 S2 S2 S1",
  d: "S1 P1 S1 S2 P2 P1",
};

function pairStep(equation: Equation, first: Formula, second: Formula | Increment, lead: Colour, t: number, h: number) {
  const other = lead ? 0 : 1;
  if (typeof second !== "object") {
    stage(equation, lead, first, t, h);
    stage(equation, other, second, t, h);
    return;
  }
  const change = equation.work(0);
  equation.refresh(t + h / 2, equation.fields.state);
  increment(equation, change, h, { ...incrementOf(first), colour: lead });
  increment(equation, change, h, { ...second, colour: other });
  commit(equation, change, h);
}

/** The two-stage pair of a letter from a to d and a digit from 1 to 6. The colours take turns to go first. */
export function pair(letter: string, digit: number): Scheme {
  const [first, second] = [letters[letter], digits[digit - 1]];
  const [kind, order] = classes[letter].split(" ")[digit - 1];
  const describe = (it: Formula | Increment) =>
    typeof it === "number" ? `θ = ${it}` : it === "C" ? "CNe" : it.kind ? "LNe" : "Crank-Nicolson";
  return {
    summary: `Odd-even hopscotch: ${describe(first)}, then ${describe(second)}`,
    order: Number(order),
    stability: kind === "P" ? "positive" : kind === "S" ? "stable" : "conditional",
    limit: kind === "U" ? eulerLimit : undefined,
    lags: !["a2", "b1"].includes(letter + digit),
    stride: 2,
    work: typeof second === "object" ? 1 : 0,
    treatable: typeof first === "number" && typeof second === "number",
    advance(equation, t, h) {
      pairStep(equation, first, second, 0, t, h);
      pairStep(equation, first, second, 1, t + h, h);
    },
  };
}
