/** A member's equations, checked, and the extremes of their coefficients that stability depends on. */
import { survey } from "../../run/line/functions.ts";
import { domainOf, evenlySpaced } from "../../run/line/keys.ts";
import { dependsOn, type Expression, evaluate, number, type Values } from "../../scene/expression/expression.ts";
import { SceneProblem } from "../../scene/problem.ts";
import { type FieldConfig, type TransportConfig, unknowns } from "./schema.ts";

export interface End {
  /** Whether `given` is the value, rather than the flux. */
  held: boolean;
  given: Expression;
}

export interface Field extends FieldConfig {
  /** What its keys start with. */
  prefix: string;
  ends: [End, End];
}

/** Extremes over the domain, the duration and the values that the start and the ends hold. */
export interface Extremes {
  speed: number;
  leastDiffusivity: number;
  diffusivity: number;
  /** The fastest rate at which the reaction damps a change in the field, and at which it amplifies one. */
  decay: number;
  growth: number;
}

export interface Equations {
  fields: Field[];
  extremes: Extremes[];
  /** The least and the greatest value that each field starts with or is held at. */
  ranges: [number, number][];
  periodic: boolean;
  domain: [number, number];
  duration: number;
  parameters: Values;
}

const intervalsSampled: Record<string, number> = { x: 32, t: 12, u: 12, u2: 4 };

function endOf({ boundaries }: FieldConfig, prefix: string, key: "xMin" | "xMax"): End {
  const { value, flux } = boundaries[key] ?? {};
  const path = `${prefix}boundaries.${key}`;
  if (boundaries[key] && boundaries.periodic)
    throw new SceneProblem(path, "is given, but the ends are periodic. Remove it.");
  if (boundaries[key] && !value === !flux)
    throw new SceneProblem(path, "must have either value or flux. Give one of the two.");
  return { held: value !== undefined, given: value ?? flux ?? number(0) };
}

function fieldsOf(config: TransportConfig): Field[] {
  const { second } = config;
  if (second && second.boundaries.periodic !== config.boundaries.periodic)
    throw new SceneProblem(
      "second.boundaries",
      "must be periodic exactly when boundaries are. Make both periodic, or neither.",
    );
  return (second ? [config, second] : [config]).map((field, i) => {
    const prefix = i > 0 ? "second." : "";
    const ends: Field["ends"] = [endOf(field, prefix, "xMin"), endOf(field, prefix, "xMax")];
    const { velocity, diffusivity, reaction, source } = field;
    const uses = {
      velocity,
      diffusivity,
      reaction,
      source,
      "boundaries.xMin": ends[0].given,
      "boundaries.xMax": ends[1].given,
    };
    const [stray] = Object.entries(uses).find(([, it]) => !second && dependsOn(it, "u2")) ?? [];
    if (stray) throw new SceneProblem(stray, "uses u2, but there is no second field. Add its equation under second.");
    return { ...field, prefix, ends };
  });
}

function rangeOf(
  { initialValue, ends, prefix }: Field,
  { parameters, time }: TransportConfig,
  domain: [number, number],
): [number, number] {
  const start = survey(initialValue, parameters, "x", domain);
  if (!Number.isFinite(start.most - start.least))
    throw new SceneProblem(
      `${prefix}initialValue`,
      "is not a finite number everywhere in the domain. Check its roots, logarithms and divisions.",
    );
  const all = [
    start,
    ...ends.filter((it) => it.held).map((it) => survey(it.given, parameters, "t", [0, time.duration])),
  ];
  const bounds = all.flatMap((it) => [it.least, it.most]).filter(Number.isFinite);
  return [Math.min(...bounds), Math.max(...bounds)];
}

/** The finite values of `measure` on a lattice over the variables that the expression depends on. */
function sampled(
  expression: Expression,
  spans: Record<string, [number, number]>,
  parameters: Values,
  measure: (at: Values) => number,
): number[] {
  const at = { ...parameters };
  const visit = ([name, ...rest]: string[]): number[] => {
    if (!name) return [measure(at)];
    return evenlySpaced(spans[name], intervalsSampled[name]).flatMap((value) => {
      at[name] = value;
      return visit(rest);
    });
  };
  return visit(Object.keys(spans).filter((it) => dependsOn(expression, it))).filter(Number.isFinite);
}

function extremesOf(
  field: Field,
  unknown: string,
  spans: Record<string, [number, number]>,
  parameters: Values,
): Extremes {
  const values = (expression: Expression) => sampled(expression, spans, parameters, (at) => evaluate(expression, at));
  const nudge = 1e-6 * (Math.max(...spans[unknown].map(Math.abs)) || 1);
  const slopes = [field.reaction, field.source]
    .filter((it) => dependsOn(it, unknown))
    .map((it) =>
      sampled(
        it,
        spans,
        parameters,
        (at) => (evaluate(it, { ...at, [unknown]: at[unknown] + nudge }) - evaluate(it, at)) / nudge,
      ),
    );
  const most = (list: number[], sign = 1) => list.reduce((largest, it) => Math.max(largest, sign * it), 0);
  const diffusivities = values(field.diffusivity);
  const diffusivity = most(diffusivities);
  return {
    speed: most(values(field.velocity).map(Math.abs)),
    diffusivity,
    leastDiffusivity: Math.max(
      diffusivities.reduce((a, b) => Math.min(a, b), diffusivity),
      0,
    ),
    decay: slopes.reduce((sum, it) => sum + most(it, -1), 0),
    growth: slopes.reduce((sum, it) => sum + most(it), 0),
  };
}

export function equationsOf(config: TransportConfig): Equations {
  const {
    parameters,
    time: { duration },
  } = config;
  const domain = domainOf(config);
  const fields = fieldsOf(config);
  const ranges = fields.map((it) => rangeOf(it, config, domain));
  const spans: Record<string, [number, number]> = {
    x: domain,
    t: [0, duration],
    ...Object.fromEntries(ranges.map((it, i) => [unknowns[i], it])),
  };
  const extremes = fields.map((it, i) => extremesOf(it, unknowns[i], spans, parameters));
  return { fields, extremes, ranges, periodic: config.boundaries.periodic, domain, duration, parameters };
}

export function isConstant(expression: Expression): boolean {
  return !dependsOn(expression, "x", "t", ...unknowns);
}
