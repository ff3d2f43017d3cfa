/**
 * Cuts a run's time at its outputs, at the breaks of its inputs and along their features, and then until every signal
 * is a polynomial within each span. The implicit scheme lands on the end of every span, so it steps over nothing.
 */
import { type Curve, curveOf, dependsOn, type Expression, fingerprint } from "../../scene/expression/expression.ts";
import { type Findings, Forcing } from "../../scene/forcing/forcing.ts";
import { grain } from "../../scene/forcing/search.ts";
import { rowsWithin } from "../../scene/forcing/table.ts";
import type { Clock } from "./clock.ts";
import type { Program } from "./program.ts";
import type { Details, Input } from "./scene/inputs.ts";
import { firstPace } from "./schemes/tr-bdf2.ts";

interface Timed {
  program: Program;
  inputs: Input[];
  details: Record<string, Details>;
  tolerance: number;
}

export interface Spans {
  /** One more than there are spans. An output at the very start has a span of no length. */
  edges: number[];
  /** For each span: its length, 1 if it ends in an output, the steps that it asks for, and the coefficients of each signal. */
  table: Float64Array;
  width: number;
}

/** Chebyshev's, as shares of a span. */
export const spanNodes = Array.from({ length: 6 }, (_, i) => (1 - Math.cos((Math.PI * (i + 0.5)) / 6)) / 2);
export const maxSpans = 2 ** 21;
/** A polynomial may be out by this share of the tolerance. */
const closeness = 1e-3;
const mostHalvings = 30;

/** The tables in an expression that is straight between their rows. */
function tablesIfStraight(it: Expression): Expression[] | undefined {
  if (it.kind === "series") return [it];
  if (it.kind !== "call" || !dependsOn(it, "t")) return [];
  const timed = it.args.filter((arg) => dependsOn(arg, "t"));
  const isScaled = timed.length === 1 && (it.name === "*" || (it.name === "/" && timed[0] === it.args[0]));
  const parts = isScaled || ["+", "-", "unary -"].includes(it.name) ? timed.map(tablesIfStraight) : [undefined];
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

/** Inputs such as a moving source, whose signals alone do not show how quickly they change at one place. */
function movingIn({ inputs }: Timed): Input[] {
  return inputs.filter(({ forcing: { expression: it } }) => dependsOn(it, "t") && dependsOn(it, "x", "y", "z", "r"));
}

/** Members with the same key have the same spans, if they belong to one scene. */
export function spansKey(plan: Timed, { start, duration, times }: Clock): string {
  const { values, signals } = plan.program;
  const { t: _, ...known } = values;
  const expressions = [...signals, ...movingIn(plan).map((it) => it.forcing.expression)];
  const outputs = times.reduce((sum, it, i) => sum + it * Math.sqrt(i + 2), 0);
  const boxes = movingIn(plan).map((it) => it.box);
  return JSON.stringify([
    expressions.map((it) => fingerprint(it, known)),
    boxes,
    start,
    duration,
    outputs,
    plan.details.t.jumps,
    plan.tolerance,
  ]);
}

/** In order, and perhaps repeated. */
function cutsOf(plan: Timed, { start, duration }: Clock): Float64Array {
  const t = [start, start + duration] as const;
  const cuts: number[] = [];
  const follow = ({ breaks, features }: Findings) => {
    for (const it of breaks) cuts.push(it.at);
    for (const { from, to, width } of features) {
      const count = Math.ceil((to - from) / width);
      for (let i = 0; i <= count && cuts.length <= 4 * maxSpans; i++) cuts.push(from + ((to - from) * i) / count);
    }
  };
  for (const signal of plan.program.signals) {
    const tables = tablesIfStraight(signal);
    if (!tables) follow(new Forcing(signal, plan.program.values, ["t"]).survey("t", { t }));
    for (const it of tables ?? [])
      if (it.kind === "series") for (const row of rowsWithin(it, ...t, maxSpans + 1)) cuts.push(row);
  }
  for (const { forcing, box } of movingIn(plan)) follow(forcing.survey("t", box));
  return Float64Array.from(cuts).sort();
}

/** Writes a curve's divided differences, and tells whether they give its ends too. */
function fit(curve: Curve, from: number, to: number, inset: number, allowed: (range: number) => number, out: number[]) {
  const terms = spanNodes.map((it) => curve(from + it * (to - from)));
  const range = Math.max(...terms) - Math.min(...terms);
  for (let order = 1; order < terms.length; order++)
    for (let i = terms.length - 1; i >= order; i--)
      terms[i] = (terms[i] - terms[i - 1]) / (spanNodes[i] - spanNodes[i - order]);
  out.push(...terms);
  const miss = (s: number) => {
    const fitted = terms.reduceRight((sum, it, i) => it + (s - spanNodes[i]) * sum, 0);
    return Math.abs(fitted - curve(from + s * (to - from)));
  };
  return !(Math.max(miss(inset), miss(1 - inset)) > allowed(range));
}

export function spansOf(plan: Timed, clock: Clock): Spans {
  const { start, duration, times } = clock;
  const whole = [start, start + duration] as const;
  const cuts = cutsOf(plan, clock);
  const stops: { at: number; isOutput: boolean }[] = [];
  let [next, last] = [0, start];
  for (const [i, at] of [...times, whole[1]].entries()) {
    const near = 64 * grain(at, whole);
    for (; cuts[next] < at - near; next++) {
      if (cuts[next] <= last + 64 * grain(last, whole)) continue;
      last = cuts[next];
      stops.push({ at: last, isOutput: false });
    }
    if (i < times.length || at > last + near) stops.push({ at, isOutput: i < times.length });
    last = at;
  }

  const curves = plan.program.signals.map((it) => curveOf(it, plan.program.values, "t"));
  const share = closeness * plan.tolerance;
  // A pulse's tails are judged against the mean magnitude, so that they hold none of its heat.
  const allowances = curves.map((curve) => {
    let [sum, from] = [0, start];
    for (const { at } of stops) [sum, from] = [sum + (Math.abs(curve((from + at) / 2)) * (at - from) || 0), at];
    return (range: number) => share * (range + sum / duration);
  });
  const [edges, rows]: number[][] = [[start], []];
  const width = 3 + spanNodes.length * curves.length;
  const add = (from: number, to: number, isOutput: boolean, depth: number): void => {
    const inset = (4 * grain(Math.max(-from, to), whole)) / (to - from);
    rows.push(to - from, Number(isOutput), 0);
    const fits = curves.map((it, i) => fit(it, from, to, Math.min(inset, 0.5), allowances[i], rows));
    if (fits.every(Boolean) || depth === mostHalvings || inset > 1e-4 || edges.length > 4 * maxSpans) edges.push(to);
    else {
      rows.length -= width;
      add(from, (from + to) / 2, false, depth + 1);
      add((from + to) / 2, to, isOutput, depth + 1);
    }
  };
  for (const { at, isOutput } of stops) add(edges[edges.length - 1], at, isOutput, 0);
  const spans = { edges, table: Float64Array.from(rows), width };
  askSteps(spans, plan, times);
  return spans;
}

/** A jump must be followed by a whole pace of steps before the next output. So must a span that is long beside the last. */
function askSteps({ edges, table, width }: Spans, { details, tolerance }: Timed, times: number[]): void {
  const jumps = Float64Array.from(details.t.jumps).sort();
  let [jump, output, since] = [0, 0, edges[0]];
  for (let i = 0; i + 1 < edges.length; i++) {
    const length = table[i * width];
    while (jumps[jump] < edges[i] + length / 2) since = jumps[jump++];
    if (length > 8 * table[(i - 1) * width]) since = edges[i];
    while (times[output] < edges[i + 1]) output++;
    const until = times[output] ?? edges[edges.length - 1];
    table[i * width + 2] = Math.ceil((firstPace(tolerance) * length) / (until - since) - 1e-6) || 1;
  }
}
