/** Samples a scene's functions of x or t on the host, and finds what a grid must resolve in them. */
import { goldenRatio, goldenShare } from "../../numerics/golden.ts";
import { findJump } from "../../numerics/signal.ts";
import {
  type Curve,
  curveOf,
  dependsOn,
  type Expression,
  seriesIn,
  type Values,
} from "../../scene/expression/expression.ts";

type Span = readonly [number, number];

const halvings = 30;
/** As a share of the range. */
const smallestJump = 0.01;
/** Irrational shares of a span, so that they stay in step with no period. They crowd towards its start. */
const shares = [
  ...Array.from({ length: 610 }, (_, i) => goldenShare(i + 1)),
  ...Array.from({ length: 32 }, (_, i) => goldenRatio ** (10 + 0.6 * i)),
].sort((a, b) => a - b);

/** The mean over a short span, if the curve jumps within it. */
export function meanAcrossJump(curve: Curve, from: number, to: number): number | undefined {
  const share = findJump(curve, from, to, halvings);
  if (share === undefined) return undefined;
  const jump = from + share * (to - from);
  return share * curve((from + jump) / 2) + (1 - share) * curve((jump + to) / 2);
}

/** The value at x, or the mean over the cell round x if the curve jumps there. */
export function cellValue(curve: Curve, x: number, spacing: number, [from, to]: Span): number {
  return meanAcrossJump(curve, Math.max(x - spacing / 2, from), Math.min(x + spacing / 2, to)) ?? curve(x);
}

export interface Survey {
  least: number;
  most: number;
  /** The width of its pulse, or half the period of its oscillation. Infinite if it is flat. */
  width: number;
  jumps: number[];
}

export function survey(expression: Expression, scope: Values, variable: string, [from, to]: Span): Survey {
  const curve = curveOf(expression, scope, variable);
  if (!dependsOn(expression, variable)) return { least: curve(from), most: curve(from), width: Infinity, jumps: [] };
  const places = [from, ...shares.map((it) => from + it * (to - from)), to];
  const values = places.map(curve);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const usual = Float64Array.from(values).sort()[values.length >> 1];
  let [area, variation] = [0, 0];
  const jumps: number[] = [];
  for (let i = 1; i < values.length; i++) {
    const gap = places[i] - places[i - 1];
    area += Math.abs((values[i] + values[i - 1]) / 2 - usual) * gap;
    variation += Math.abs(values[i] - values[i - 1]);
    const mayJump = Math.abs(values[i] - values[i - 1]) > smallestJump * (most - least);
    const share = mayJump ? findJump(curve, places[i - 1], places[i], halvings) : undefined;
    if (share !== undefined) jumps.push(places[i - 1] + share * gap);
  }
  const tables = seriesIn(expression).map(
    ({ times }) => (2 * (times[times.length - 1] - times[0])) / times.length || Infinity,
  );
  const widths = [area / Math.max(most - usual, usual - least), ((to - from) * (most - least)) / variation];
  return {
    least,
    most,
    width: Math.min(...widths.map((it) => it || Infinity), ...tables),
    jumps,
  };
}

/** The largest parts of an expression that depend on `variable`, and on none of `others`. */
function partsOf(expression: Expression, variable: string, others: string[]): Expression[] {
  if (!dependsOn(expression, variable)) return [];
  if (!dependsOn(expression, ...others)) return [expression];
  return expression.kind === "call" ? expression.args.flatMap((it) => partsOf(it, variable, others)) : [];
}

export interface Features {
  /** The narrowest in x and the briefest in t. */
  length: number;
  time: number;
  /** Whether anything jumps along x, and the times at which something does. */
  layered: boolean;
  jumps: number[];
}

export function featuresOf(
  expressions: Expression[],
  unknowns: string[],
  scope: Values,
  domain: Span,
  duration: number,
): Features {
  const along = (variable: string, other: string, span: Span) =>
    expressions
      .flatMap((it) => partsOf(it, variable, [other, ...unknowns]))
      .map((it) => survey(it, scope, variable, span));
  const [inSpace, inTime] = [along("x", "t", domain), along("t", "x", [0, duration])];
  const narrowest = (surveys: Survey[]) => Math.min(...surveys.map((it) => it.width));
  const jumps = [...new Set(inTime.flatMap((it) => it.jumps))].sort((a, b) => a - b);
  return {
    length: narrowest(inSpace),
    time: narrowest(inTime),
    layered: inSpace.some((it) => it.jumps.length > 0),
    jumps,
  };
}
