/** A member's equations, checked, and the extremes of their coefficients that stability depends on. */

import { derivative } from "../../scene/expression/derivative.ts";
import { call, dependsOn, type Expression, type Values } from "../../scene/expression/expression.ts";
import { Forcing } from "../../scene/forcing/forcing.ts";
import { SceneProblem } from "../../scene/problem.ts";
import { type Ends, endsOf, rangeOf } from "../../solvers/line/ends.ts";
import type { Setting } from "../../solvers/line/features.ts";
import { domainOf } from "../../solvers/line/keys.ts";
import { type FieldConfig, type TransportConfig, unknowns } from "./schema.ts";

export interface Field extends FieldConfig {
  /** What its keys start with. */
  prefix: string;
  ends: Ends;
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

export interface Equations extends Setting {
  fields: Field[];
  extremes: Extremes[];
  /** The least and the greatest value that each field starts with or is held at. */
  ranges: [number, number][];
  periodic: boolean;
  /** Whether a velocity both rises and falls with its own field. */
  nonConvex: boolean;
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
    const { xMin, xMax, periodic } = field.boundaries;
    if (periodic && (xMin || xMax))
      throw new SceneProblem(
        `${prefix}boundaries.${xMin ? "xMin" : "xMax"}`,
        "is given, but the ends are periodic. Remove it.",
      );
    const ends = endsOf(field.boundaries, `${prefix}boundaries`, "value");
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

type Spans = Record<string, [number, number]>;

/** The least and the greatest value. A pole, such as a root's slope has at zero, is kept at a distance. */
function boundsOf(expression: Expression, spans: Spans, parameters: Values): [number, number] {
  const forcing = new Forcing(expression, parameters, Object.keys(spans));
  for (const inset of [0, 1 / 12]) {
    const box = Object.entries(spans).map(([name, [a, b]]) => [name, [a + inset * (b - a), b - inset * (b - a)]]);
    const { least, most, floor, ceiling } = forcing.bounds(Object.fromEntries(box));
    if (Number.isFinite(inset ? most - least : ceiling - floor))
      return [floor <= 0 && least > 0 && least < 1e-3 * most ? 0 : least, most];
  }
  return [0, 0];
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
  const ranges = fields.map((it) =>
    rangeOf(it.initialValue, `${it.prefix}initialValue`, it.ends, { domain, duration, parameters }),
  );
  const spans: Spans = {
    x: domain,
    t: [0, duration],
    ...Object.fromEntries(ranges.map((it, i) => [unknowns[i], it])),
  };
  const extremes = fields.map((it) => extremesOf(it, spans, parameters));
  const nonConvex = fields.some(({ velocity }, i) => {
    const [least, most] = boundsOf(derivative(velocity, unknowns[i]), spans, parameters);
    return least < 0 && most > 0;
  });
  return { fields, extremes, ranges, nonConvex, periodic: config.boundaries.periodic, domain, duration, parameters };
}

export function isConstant(expression: Expression): boolean {
  return !dependsOn(expression, "x", "t", ...unknowns);
}
