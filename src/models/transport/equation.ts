/** A member's equations, checked, and the extremes of their coefficients that stability depends on. */
import { survey } from "../../run/line/curves.ts";
import { domainOf, evenlySpaced } from "../../run/line/keys.ts";
import { derivative } from "../../scene/expression/derivative.ts";
import { call, dependsOn, type Expression, evaluate, number, type Values } from "../../scene/expression/expression.ts";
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
  /** The derivative of reaction plus source in the field itself. */
  forcingSlope: Expression;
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
    return { ...field, prefix, ends, forcingSlope: derivative(call("+", reaction, source), unknowns[i]) };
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

type Spans = Record<string, [number, number]>;

/** The least and the greatest finite value on a lattice over the variables that the expression depends on. */
function boundsOf(expression: Expression, spans: Spans, parameters: Values): [number, number] {
  const at = { ...parameters };
  const visit = ([name, ...rest]: string[]): number[] => {
    if (!name) return [evaluate(expression, at)];
    return evenlySpaced(spans[name], intervalsSampled[name]).flatMap((value) => {
      at[name] = value;
      return visit(rest);
    });
  };
  const values = visit(Object.keys(spans).filter((it) => dependsOn(expression, it))).filter(Number.isFinite);
  return values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 0];
}

function extremesOf({ velocity, diffusivity, forcingSlope }: Field, spans: Spans, parameters: Values): Extremes {
  const [velocities, diffusivities, slopes] = [velocity, diffusivity, forcingSlope].map((it) =>
    boundsOf(it, spans, parameters),
  );
  return {
    speed: Math.max(...velocities.map(Math.abs)),
    leastDiffusivity: Math.max(diffusivities[0], 0),
    diffusivity: Math.max(diffusivities[1], 0),
    decay: Math.max(-slopes[0], 0),
    growth: Math.max(slopes[1], 0),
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
  const spans: Spans = {
    x: domain,
    t: [0, duration],
    ...Object.fromEntries(ranges.map((it, i) => [unknowns[i], it])),
  };
  const extremes = fields.map((it) => extremesOf(it, spans, parameters));
  return { fields, extremes, ranges, periodic: config.boundaries.periodic, domain, duration, parameters };
}

export function isConstant(expression: Expression): boolean {
  return !dependsOn(expression, "x", "t", ...unknowns);
}
