/** A function of x as a grid receives it, at points half a cell apart. */
import { evenlySpaced } from "../../numerics/interpolation.ts";
import { call, type Expression, number, type Values } from "../../scene/expression/expression.ts";
import { Forcing, type Range } from "../../scene/forcing/forcing.ts";

export interface Sampling {
  domain: Range;
  cells: number;
  /** Whether a point stands for the cell round it. */
  finiteVolumes?: boolean;
  ring?: boolean;
}

/**
 * A cell that holds a break gets its mean. If anything is narrower than two cells, every point gets the mean weighted
 * by a hat that reaches to its neighbours, which keeps both the amount and its centre. `inSeries` averages the inverse.
 */
export function profileOf(expression: Expression, scope: Values, sampling: Sampling, inSeries = false): number[] {
  const { domain, cells, finiteVolumes, ring } = sampling;
  const points = evenlySpaced(domain, 2 * cells);
  const own = new Forcing(expression, scope, ["x"]);
  const values = points.map(own.curve("x"));
  if (!finiteVolumes) return values;
  const { breaks, features } = own.survey("x", { x: domain });
  const half = (domain[1] - domain[0]) / (2 * cells);
  const isNarrow = features.some((it) => it.width < 4 * half);
  if (!isNarrow && breaks.length === 0) return values;

  const added = inSeries ? call("/", number(1), own.expression) : own.expression;
  const meanIn = (i: number, it: Expression) =>
    new Forcing(it, {}, ["x"]).mean({ x: [points[i], points[i + 1]] }).value;
  const known: number[][] = [];
  /** The means of f and of f s over a half cell, where s runs from 0 to 1. Beyond an end lies its mirror image. */
  const moments = (i: number): number[] => {
    if (i < 0 || i >= 2 * cells) {
      const [mean, moment] = moments(ring ? (i + 2 * cells) % (2 * cells) : (i < 0 ? 0 : 4 * cells) - 1 - i);
      return [mean, ring ? moment : mean - moment];
    }
    const offset = call("-", { kind: "name", name: "x" }, number(points[i]));
    known[i] ??= [meanIn(i, added), isNarrow ? meanIn(i, call("*", added, offset)) / half : 0];
    return known[i];
  };
  const meanAt = (k: number): number => {
    if (!isNarrow) return (moments(k - 1)[0] + moments(k)[0]) / 2;
    const [a, b, c, d] = [-2, -1, 0, 1].map((it) => moments(k + it));
    return (a[1] + b[0] + b[1] + 2 * c[0] - c[1] + d[0] - d[1]) / 4;
  };
  const beside = breaks.flatMap(({ at }) => [0, 1].map((it) => Math.floor((at - domain[0]) / half) + it));
  for (const k of isNarrow ? points.keys() : new Set(beside.filter((it) => it <= 2 * cells)))
    values[k] = inSeries ? 1 / meanAt(k) || 0 : meanAt(k);
  return values;
}
