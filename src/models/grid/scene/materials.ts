/** A material's keys, brought to the few terms that the solver knows. */
import { call, type Expression, number } from "../../../scene/expression/expression.ts";
import { heatCapacityIn } from "../../../scene/heat-capacity.ts";
import { SceneProblem } from "../../../scene/problem.ts";
import type { GridConfig, MaterialKeys } from "../schema.ts";
import { splits } from "../schemes/treatments.ts";

/** All but `growth` are for a cubic metre. */
export interface Material {
  name: string;
  conductivity: Expression;
  capacity: Expression;
  /** It has a diffusivity alone, which stands for its conductivity at a capacity of 1. */
  isBare: boolean;
  heating?: Expression;
  loss?: Expression;
  radiance?: Expression;
  /** Fisher's β, where the term is split off. */
  growth?: Expression;
}

const T: Expression = { kind: "name", name: "T" };
const logistic = call("*", T, call("-", number(1), T));

function sumOf(terms: (Expression | undefined)[]): Expression | undefined {
  const given = terms.filter((it) => it !== undefined);
  return given.length > 0 ? given.reduce((a, b) => call("+", a, b)) : undefined;
}

function capacityOf(name: string, keys: MaterialKeys, isTransient: boolean): Expression {
  const { diffusivity } = keys;
  if (diffusivity && keys.conductivity)
    throw new SceneProblem(
      ["materials", name, "conductivity"],
      "cannot stand beside diffusivity. Keep one of the two.",
    );
  const capacity = heatCapacityIn(keys, ["materials", name]);
  if (capacity) return capacity;
  const hasRates = keys.reaction || keys.lossRate || keys.radiationRate || keys.fisher || keys.huxley;
  if (diffusivity || !(isTransient || hasRates)) return number(1);
  throw new SceneProblem(
    ["materials", name],
    `needs a heat capacity ${isTransient ? "for a run in time" : "for its rates"}. Give density and specificHeat, or volumetricHeatCapacity.`,
  );
}

export function materialOf(name: string, keys: MaterialKeys, { time, numerics }: GridConfig): Material {
  const conductivity = keys.conductivity ?? keys.diffusivity;
  if (!conductivity) throw new SceneProblem(["materials", name], "needs a conductivity, or a diffusivity. Add one.");
  const capacity = capacityOf(name, keys, time.duration !== undefined);
  const perVolume = (rate: Expression | undefined) => rate && call("*", capacity, rate);
  const isBare = !!keys.diffusivity && !heatCapacityIn(keys, ["materials", name]);
  const { fisher, huxley } = keys;
  const isSplit = numerics.reaction in splits;
  const reaction = sumOf([
    keys.reaction,
    fisher && !isSplit ? call("*", fisher, logistic) : undefined,
    huxley && call("*", call("*", huxley.rate, logistic), call("-", T, huxley.threshold)),
  ]);
  return {
    name,
    conductivity: keys.diffusivity && !isBare ? call("*", capacity, conductivity) : conductivity,
    isBare,
    capacity,
    heating: sumOf([keys.heating, perVolume(reaction)]),
    loss: perVolume(keys.lossRate),
    radiance: perVolume(keys.radiationRate),
    growth: isSplit ? fisher : undefined,
  };
}
