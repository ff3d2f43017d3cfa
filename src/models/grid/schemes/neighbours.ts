/** Schemes in which every cell steps at once, assuming something simple about its neighbours. */
import type { Equation } from "../device/equation.ts";
import type { Field } from "../device/lattice.ts";
import type { Estimate } from "./names.ts";
import { usual } from "./names.ts";
import { commit, eulerLimit, type Formula, increment, incrementOf, proposing, type Scheme } from "./scheme.ts";

/** The error is the difference of two of the stages, named by their numbers, as in c1l3. */
function differenceOf(equation: Equation, stages: Field[], estimate: Estimate): Field {
  const [low, high] = [estimate[1], estimate[3]].map((it) => stages[Number(it) - 1]);
  const out = equation.work(3);
  equation.algebra.sum(out, [1, high], [-1, low]);
  return out;
}

/** One formula for all cells: θ = 1 is explicit Euler, θ = 0 is UPFD, and C is CNe. */
export function oneStage(formula: Formula, summary: string): Scheme {
  const isPositive = formula === "C" || formula === 0;
  return {
    summary,
    order: 1,
    stability: isPositive ? "positive" : "conditional",
    limit: isPositive ? undefined : eulerLimit,
    lags: formula !== 1,
    work: 1,
    ...proposing((equation, t, h) => {
      equation.refresh(t + h / 2, equation.fields.state);
      return { change: increment(equation, equation.work(0), h, incrementOf(formula)) };
    }),
  };
}

/** CNe, and then corrections that take the neighbours to change linearly. */
export function linearNeighbour(stages: number, estimate: Estimate = usual.estimate): Scheme {
  const propose = (equation: Equation, t: number, h: number) => {
    equation.refresh(t + h / 2, equation.fields.state);
    const made = [increment(equation, equation.work(0), h, incrementOf("C"))];
    for (let i = 1; i < stages; i++)
      made.push(increment(equation, equation.work(i % 3), h, { ...incrementOf("C"), b: 1, earlier: made[i - 1] }));
    return { change: made[stages - 1], error: () => differenceOf(equation, made, estimate) };
  };
  return {
    summary: `Linear neighbour, in ${stages} stages`,
    order: 2,
    stability: "positive",
    lags: true,
    work: 4,
    ...proposing(propose, stages === 3 ? 2 : undefined),
  };
}

/** The first stage spans p of the step. An estimate needs it to end with the second (c1l2) or the third (c1l3). */
export function constantLinearLinear(p: number): Scheme {
  const propose = (equation: Equation, t: number, h: number) => {
    const kind = "exponential";
    equation.refresh(t + h / 2, equation.fields.state);
    const first = increment(equation, equation.work(0), h, { kind, a: p, s: p });
    const second = increment(equation, equation.work(1), h, {
      kind,
      a: 2 / 3,
      b: 4 / (9 * p),
      s: 2 / 3,
      earlier: first,
    });
    const third = increment(equation, equation.work(2), h, { kind, b: 1.5, s: 1, earlier: second });
    return { change: third, error: () => differenceOf(equation, [first, second, third], p === 1 ? "c1l3" : "c1l2") };
  };
  return {
    summary: "Constant-linear-linear neighbour",
    order: 3,
    stability: "stable",
    lags: true,
    work: 4,
    ...proposing(propose, p === 1 || Math.abs(p - 2 / 3) < 1e-3 ? 2 : undefined),
  };
}

/** The first step is that many steps of UPFD. The last change is kept in place of the earlier field. */
export function dufortFrankel(starterSteps: number): Scheme {
  const start = (equation: Equation, t: number, tau: number) => {
    const [change, part] = [equation.work(0), equation.work(1)];
    for (let i = 0; i < starterSteps; i++) {
      equation.refresh(t + (i + 0.5) * tau, equation.fields.state);
      commit(equation, increment(equation, part, tau, incrementOf(0)), tau);
      equation.algebra.sum(change, [1, change], [1, part]);
    }
  };
  return {
    summary: "Three time levels, started by UPFD",
    order: 2,
    stability: "stable",
    stride: 1,
    work: 2,
    advance(equation, t, h, isFirst) {
      if (isFirst) return start(equation, t, h / starterSteps);
      equation.refresh(t, equation.fields.state);
      commit(equation, increment(equation, equation.work(0), h, { kind: "dufortFrankel" }), h);
    },
  };
}
