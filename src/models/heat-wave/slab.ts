/** A member's slab, checked: its material, its ends and its law. */
import { call, dependsOn, type Expression, evaluate, number } from "../../scene/expression/expression.ts";
import { Forcing } from "../../scene/forcing/forcing.ts";
import { heatCapacityIn } from "../../scene/heat-capacity.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import { type Ends, endsOf, rangeOf } from "../../solvers/line/ends.ts";
import { domainOf } from "../../solvers/line/keys.ts";
import { isFractional, type Law, lawOf } from "./law.ts";
import type { Memory } from "./memory.ts";
import type { HeatWaveConfig } from "./schema.ts";

export interface Slab {
  config: HeatWaveConfig;
  domain: [number, number];
  law: Law;
  memory: Memory;
  /** Per unit volume. */
  capacity: Expression;
  ends: Ends;
  /** The least and the greatest temperature that it starts with or is held at. */
  range: [number, number];
}

function capacityOf(config: HeatWaveConfig, domain: [number, number]): Expression {
  const { volumetricHeatCapacity, density, specificHeat, parameters } = config;
  const capacity = heatCapacityIn(config, []);
  if (!capacity)
    throw new SceneProblem("volumetricHeatCapacity", "is missing. Give it, or both density and specificHeat.");
  for (const [key, factor] of Object.entries({ volumetricHeatCapacity, density, specificHeat })) {
    const least = factor && new Forcing(factor, parameters, ["x"]).bounds({ x: domain }).least;
    if (least !== undefined && !(least > 0))
      throw new SceneProblem(key, `falls to ${show(least)} within the domain. Keep it above zero.`);
  }
  return dependsOn(capacity, "x") ? capacity : number(evaluate(capacity, parameters));
}

export function slabOf(config: HeatWaveConfig): Slab {
  const domain = domainOf(config);
  const law = lawOf(config.law);
  const memory = isFractional(law) ? config.numerics.memory : "none";
  if (memory !== "none" && config.initialFlux)
    throw new SceneProblem("initialFlux", "is given, but a fractional law starts from rest, with no past. Remove it.");
  if (config.law.type === "fourier" && config.initialFlux)
    throw new SceneProblem(
      "initialFlux",
      "is given, but under Fourier's law the flux follows the gradient. Remove it.",
    );
  const ends = endsOf(config.boundaries, "boundaries", "temperature");
  const { initialTemperature, parameters, time } = config;
  const range = rangeOf(initialTemperature, "initialTemperature", ends, {
    domain,
    duration: time.duration,
    parameters,
  });
  return {
    config,
    domain,
    law,
    memory,
    capacity: capacityOf(config, domain),
    ends,
    range,
  };
}

/** The largest K / C over the domain and the range. */
export function largestDiffusivity({ config: { conductivity, parameters }, capacity, domain, range }: Slab): number {
  const diffusivity = new Forcing(call("/", conductivity, capacity), parameters, ["x", "T"]);
  return Math.max(diffusivity.bounds({ x: domain, T: range }).most || 0, 0);
}
