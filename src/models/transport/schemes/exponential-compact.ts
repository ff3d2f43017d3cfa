/** The fourth-order exponential compact scheme of Thomas et al., with a source and first-order decay added. */
import { evaluate } from "../../../scene/expression/expression.ts";
import { type Equations, isConstant } from "../equation.ts";
import { type Lack, lacksConstant, lacksDiffusion, lacksValueEnds, type Scheme } from "./scheme.ts";

/** Below this cell Péclet number the closed forms cancel, and their series take over. */
const smallPeclet = 0.02;

function lacksLinearity({ fields: [{ forcingSlope }, second] }: Equations): Lack | undefined {
  if (second) return { key: "second", need: "a single field" };
  return isConstant(forcingSlope)
    ? undefined
    : { key: "reaction", need: "a reaction that is linear in u, at a constant rate" };
}

/** The outer entries of A and B. */
function operators(v: number, d: number, h: number): number[] {
  const p = (v * h) / d;
  const small = Math.abs(p) < smallPeclet;
  // b / h and c / h², where a = D (1 - p b / h).
  const b = small ? -p / 12 + p ** 3 / 720 : (1 - p / 2 / Math.tanh(p / 2)) / p;
  const c = small ? 1 / 12 + p ** 2 / 720 : b / p + 1 / 6;
  const a = (d * (1 - p * b)) / h ** 2;
  return [c - b / 2, c + b / 2, a + v / (2 * h), a - v / (2 * h)];
}

export const exponentialCompact: Scheme = {
  shader: "exponential_compact",
  stages: [0, 0.25, 0.5, 0.75, 1],
  timeOrder: 4,
  loops: 6,
  cost: 4,
  peclet: { limit: 2, effect: "makes wiggles at steep fronts" },
  arrays: (nodes) => ({
    coefficients: 5,
    levels: 2 * nodes,
    drives: 2 * nodes,
    weights: 2 * nodes,
    offsets: 2 * nodes,
    lastShares: 2 * nodes,
  }),
  numbers({ fields: [{ velocity, diffusivity, forcingSlope }], parameters }, spacing) {
    const decay = -evaluate(forcingSlope, parameters);
    return {
      coefficients: [...operators(evaluate(velocity, parameters), evaluate(diffusivity, parameters), spacing), decay],
    };
  },
  lacks: (it) =>
    lacksLinearity(it) ??
    lacksConstant(it, "velocity") ??
    lacksConstant(it, "diffusivity") ??
    lacksDiffusion(it) ??
    lacksValueEnds(it),
  isStable: () => true,
};
