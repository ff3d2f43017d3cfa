/** Dehghan's explicit two-level family for constant coefficients, and Lax-Wendroff, which follows from the same rule. */
import { evaluate } from "../../../scene/expression/expression.ts";
import { lacksConstant, lacksValueEnds, type Scheme } from "./scheme.ts";

/** The nodes of each stencil, for a flow towards xMax. */
export const stencils = {
  "lax-wendroff": [-1, 0, 1],
  "dehghan-2": [-2, -1, 0],
  "dehghan-3": [-2, -1, 0, 1],
  "dehghan-4": [-2, -1, 0, 1, 2],
};
const reach = [-2, -1, 0, 1, 2];
/** For the waves that the gain is tested at, the cosine and sine of the phase at each node. They crowd towards long waves. */
const waves = Array.from({ length: 96 }, (_, i) => Math.PI * ((i + 1) / 96) ** 2).map((angle) =>
  reach.map((k) => [Math.cos(k * angle), Math.sin(k * angle)]),
);

/**
 * The weights of the nodes from -2 to 2. In one step the exact solution averages over a normal distribution with mean
 * -c and variance 2s. Each weight is the expected value, under it, of its node's Lagrange polynomial.
 */
export function weightsOn(nodes: number[], c: number, s: number): number[] {
  const moments = [1, -c];
  for (let m = 2; m < nodes.length; m++) moments.push(-c * moments[m - 1] + 2 * s * (m - 1) * moments[m - 2]);
  const timesFactor = (own: number) => (expected: number[], other: number) =>
    expected.slice(1).map((it, m) => (it - other * expected[m]) / (own - other));
  return reach.map((own) =>
    nodes.includes(own) ? nodes.filter((it) => it !== own).reduce(timesFactor(own), moments)[0] : 0,
  );
}

/** The largest factor by which one step multiplies a wave. */
export function peakGain(weights: number[], decay = 0): number {
  let peak = 0;
  for (const wave of waves) {
    let [re, im] = [-decay, 0];
    for (const [k, [cosine, sine]] of wave.entries()) {
      re += weights[k] * cosine;
      im += weights[k] * sine;
    }
    peak = Math.max(peak, re * re + im * im);
  }
  return Math.sqrt(peak);
}

/** Beside an end, a stencil loses the node that lies outside: upstream it becomes Lax-Wendroff's. */
function rowsFor(nodes: number[], c: number, s: number): number[] {
  const rows = [stencils["lax-wendroff"], nodes, nodes.filter((it) => it < 2)].flatMap((it) =>
    weightsOn(it, Math.abs(c), s),
  );
  return c < 0 ? rows.reverse() : rows;
}

export function dehghan(name: keyof typeof stencils): Scheme {
  const nodes = stencils[name];
  const effect = "makes wiggles at steep fronts";
  return {
    shader: "stencil",
    stages: [0, 1],
    timeOrder: 1,
    evenSteps: true,
    loops: 8,
    cost: 1,
    peclet: { limit: 2, effect },
    arrays: (count, values) => ({ changes: values, stencils: (15 * values) / count }),
    numbers: ({ fields, extremes, parameters }, h, dt) => ({
      stencils: fields.flatMap((it, i) =>
        rowsFor(nodes, (evaluate(it.velocity, parameters) * dt) / h, (extremes[i].diffusivity * dt) / h ** 2),
      ),
    }),
    lacks: (it) => lacksConstant(it, "velocity") ?? lacksConstant(it, "diffusivity") ?? lacksValueEnds(it),
    isStable: ({ courant, diffusion, decay }, slack) =>
      peakGain(weightsOn(nodes, courant, diffusion), decay) <= 1 + slack,
  };
}
