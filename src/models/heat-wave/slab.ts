/** A member's slab, checked: its material, its ends and its law. */
import { survey } from "../../run/line/curves.ts";
import { domainOf, evenlySpaced } from "../../run/line/keys.ts";
import { call, dependsOn, type Expression, evaluate, number, type Values } from "../../scene/expression/expression.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import { isFractional, type Law, lawOf } from "./law.ts";
import type { Memory } from "./memory.ts";
import type { HeatWaveConfig } from "./schema.ts";

export interface End {
  /** Whether `given` is the temperature, rather than the flux. */
  held: boolean;
  given: Expression;
}

export interface Slab {
  config: HeatWaveConfig;
  domain: [number, number];
  law: Law;
  memory: Memory;
  /** Per unit volume. */
  capacity: Expression;
  ends: [End, End];
  /** The least and the greatest temperature that it starts with or is held at. */
  range: [number, number];
}

const intervalsSampled = 32;

function capacityOf(
  { volumetricHeatCapacity, density, specificHeat, parameters }: HeatWaveConfig,
  domain: [number, number],
): Expression {
  if (volumetricHeatCapacity && (density || specificHeat))
    throw new SceneProblem(
      "volumetricHeatCapacity",
      "is given beside density or specificHeat. Keep either it or those two.",
    );
  const capacity = volumetricHeatCapacity ?? (density && specificHeat && call("*", density, specificHeat));
  if (!capacity)
    throw new SceneProblem("volumetricHeatCapacity", "is missing. Give it, or both density and specificHeat.");
  for (const [key, factor] of Object.entries({ volumetricHeatCapacity, density, specificHeat })) {
    const least = factor && survey(factor, parameters, "x", domain).least;
    if (least !== undefined && !(least > 0))
      throw new SceneProblem(key, `falls to ${show(least)} within the domain. Keep it above zero.`);
  }
  return dependsOn(capacity, "x") ? capacity : number(evaluate(capacity, parameters));
}

function endOf({ boundaries }: HeatWaveConfig, key: "xMin" | "xMax"): End {
  const { temperature, flux } = boundaries[key] ?? {};
  if (boundaries[key] && !temperature === !flux)
    throw new SceneProblem(["boundaries", key], "must have either temperature or flux. Give one of the two.");
  return { held: temperature !== undefined, given: temperature ?? flux ?? number(0) };
}

function rangeOf(
  { initialTemperature, parameters, time }: HeatWaveConfig,
  domain: [number, number],
  ends: End[],
): [number, number] {
  const start = survey(initialTemperature, parameters, "x", domain);
  if (!Number.isFinite(start.most - start.least))
    throw new SceneProblem(
      "initialTemperature",
      "is not a finite number everywhere in the domain. Check its roots, logarithms and divisions.",
    );
  const all = [
    start,
    ...ends.filter((it) => it.held).map((it) => survey(it.given, parameters, "t", [0, time.duration])),
  ];
  const bounds = all.flatMap((it) => [it.least, it.most]).filter(Number.isFinite);
  return [Math.min(...bounds), Math.max(...bounds)];
}

export function slabOf(config: HeatWaveConfig): Slab {
  const domain = domainOf(config);
  const law = lawOf(config.law);
  const memory = isFractional(law) ? config.numerics.memory : "none";
  if (memory !== "none" && config.initialFlux)
    throw new SceneProblem("initialFlux", "is given, but a fractional law starts from rest, with no past. Remove it.");
  const ends: Slab["ends"] = [endOf(config, "xMin"), endOf(config, "xMax")];
  return {
    config,
    domain,
    law,
    memory,
    capacity: capacityOf(config, domain),
    ends,
    range: rangeOf(config, domain, ends),
  };
}

/** The largest K / C over the domain and the range. */
export function largestDiffusivity({ config: { conductivity, parameters }, capacity, domain, range }: Slab): number {
  const diffusivity = call("/", conductivity, capacity);
  const along = (name: string, span: [number, number]) =>
    dependsOn(diffusivity, name) ? evenlySpaced(span, intervalsSampled) : [span[0]];
  const at = (x: number, T: number): Values => ({ ...parameters, x, T });
  return Math.max(
    0,
    ...along("x", domain).flatMap((x) => along("T", range).map((T) => evaluate(diffusivity, at(x, T)) || 0)),
  );
}
