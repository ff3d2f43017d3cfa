/** Sixth-order compact derivatives under Heun's method, or under Huta's eight-stage method of order six. */
import { lacksValueEnds, type Scheme, systemArrays } from "./scheme.ts";

export interface RungeKutta {
  order: number;
  /** The weights of the earlier rates in each stage after the first, and then in the whole step. */
  rows: number[][];
}

const over = (denominator: number, ...numerators: number[]) => numerators.map((it) => it / denominator);

export const heun: RungeKutta = { order: 2, rows: [[1], over(2, 1, 1)] };
export const huta: RungeKutta = {
  order: 6,
  rows: [
    over(9, 1),
    over(24, 1, 3),
    over(6, 1, -3, 4),
    over(8, -5, 27, -24, 6),
    over(9, 221, -981, 867, -102, 1),
    over(48, -183, 678, -472, -66, 80, 3),
    over(82, 716, -2079, 1002, 834, -454, -9, 72),
    over(840, 41, 0, 216, 27, 272, 27, 216, 41),
  ],
};

/** The derivative takes a wave of the grid for one with k h up to this. */
const largestWavenumber = 1.99;
const wavenumbers = Array.from({ length: 32 }, (_, i) => (largestWavenumber * (i + 1)) / 32);

/** The coefficients of the polynomial in z by which a step multiplies y, if y' = z y / dt. */
function stabilityPolynomial({ rows }: RungeKutta): number[] {
  const stages = [[1]];
  for (const row of rows)
    stages.push([
      1,
      ...row.map((_, power) => row.reduce((sum, weight, k) => sum + weight * (stages[k][power] ?? 0), 0)),
    ]);
  return stages[rows.length];
}

function gainAt(polynomial: number[], re: number, im: number): number {
  return Math.hypot(
    ...polynomial.reduceRight(([a, b], coefficient) => [a * re - b * im + coefficient, a * im + b * re], [0, 0]),
  );
}

export function compact6(method: RungeKutta): Scheme {
  const { rows, order } = method;
  const polynomial = stabilityPolynomial(method);
  const table = rows.flatMap((row) => rows.map((_, k) => row[k] ?? 0));
  return {
    shader: "method_of_lines",
    stages: [0, ...rows.slice(0, -1).map((row) => row.reduce((a, b) => a + b))],
    timeOrder: order,
    needsF64: true,
    loops: rows.length * (12 + rows.length),
    cost: 5 * rows.length,
    peclet: { limit: 10, effect: "has growing modes between ends with given values, whatever the step" },
    arrays: (nodes, values) => ({
      table: table.length,
      trial: values,
      slopes: nodes,
      fluxes: nodes,
      rates: rows.length * values,
      ...systemArrays(nodes),
    }),
    numbers: () => ({ table }),
    lacks: lacksValueEnds,
    isStable: ({ courant, diffusion, decay }, slack) =>
      wavenumbers.every((k) => gainAt(polynomial, -diffusion * k * k - decay, courant * k) <= 1 + slack),
  };
}
