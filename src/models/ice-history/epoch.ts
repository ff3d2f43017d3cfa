/** What changes over the ages: the orbit, the Sun and the air's humidity. */

import { year } from "../../constants.ts";
import { call, dependsOn, type Expression, evaluate, number } from "../../scene/expression/expression.ts";
import { checkBounds, type Rule } from "../../scene/fields.ts";
import { Forcing } from "../../scene/forcing/forcing.ts";
import { ruleAt } from "../../scene/paths.ts";
import { at, SceneProblem, show, splitPath } from "../../scene/problem.ts";
import { checkCoverage } from "../../scene/series.ts";
import { type HistoryConfig, historySchema } from "./schema.ts";

const ageOfSun = 4.57e9 * year;
const elements = ["semiMajorAxis", "eccentricity", "obliquity", "perihelion"] as const;

export interface Ages {
  from: number;
  to: number;
}

/** Sunlight over today's (Gough 1981). */
function brightnessAt(t: number): number {
  return 1 / (1 - (0.4 * t) / ageOfSun);
}

/** The slow properties that depend on time, by key. */
function slowProperties({ body }: HistoryConfig): [string, Expression][] {
  const { vapourPressure, waterFrostPoint } = body?.atmosphere || {};
  const all = [
    ...elements.map((it) => [`body.orbit.${it}`, body?.orbit?.[it]] as const),
    ["body.atmosphere.vapourPressure", vapourPressure] as const,
    ["body.atmosphere.waterFrostPoint", waterFrostPoint] as const,
  ];
  return all.flatMap(([key, it]) => (it && dependsOn(it, "t") ? [[key, it]] : []));
}

export function isSteady(config: HistoryConfig): boolean {
  return !config.time.brighteningSun && slowProperties(config).length === 0;
}

/** Refuses a run that is longer than the histories that drive it. */
export function agesOf(config: HistoryConfig): Ages {
  const { from, to: end, duration, brighteningSun } = config.time;
  if (end !== undefined && duration) throw new SceneProblem("time.duration", "and time.to are both given. Keep one.");
  const to = duration ? from + duration : (end ?? 0);
  if (!(to > from))
    throw new SceneProblem("time", "ends no later than it starts. Give a duration, or a negative from.");
  if (brighteningSun && Math.max(-from, to) > ageOfSun)
    throw new SceneProblem("time", "reaches over 4.57 Gyr from today, beyond the law of the Sun's light. Shorten it.");
  for (const [key, expression] of slowProperties(config)) checkCoverage(expression, key, to - from, from);
  return { from, to };
}

/** All that drives the climate, as functions of time alone. */
export function forcingsOf(config: HistoryConfig): [string, Forcing][] {
  const obliquity = config.body?.orbit?.obliquity ?? number(0);
  const inTime = (it: Expression): Expression =>
    it.kind === "call"
      ? call(it.name, ...it.args.map(inTime))
      : it.kind === "name" && it.name === "obliquity"
        ? obliquity
        : it;
  return slowProperties(config).map(([key, it]) => {
    const shaped = key.endsWith("perihelion") ? call("sind", it) : key.includes("atmosphere") ? inTime(it) : it;
    return [key, new Forcing(shaped, config.parameters, ["t"])];
  });
}

/** The same place, with the orbit and the Sun held as they are at a time. */
export function heldAt<Config extends HistoryConfig>(config: Config, t: number): Config {
  const { body, parameters, time } = config;
  if (!body) return config;
  const orbit = body.orbit && { ...body.orbit };
  for (const name of elements) {
    if (!orbit?.[name] || orbit[name].kind === "number") continue;
    const [key, value] = [`body.orbit.${name}`, evaluate(orbit[name], { ...parameters, t })];
    const rule = ruleAt(historySchema, splitPath(key)) as Rule;
    orbit[name] = number(at(key, () => checkBounds(value, rule, ` at ${show(t / year)} yr`)));
  }
  const solarConstant = body.solarConstant * (time.brighteningSun ? brightnessAt(t) : 1);
  return { ...config, body: { ...body, orbit, solarConstant } };
}
