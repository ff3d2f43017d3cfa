/** A conduction law is Σ c D^α q = -K T_x, for time derivatives D^α of orders from 0 to 1. */
import { SceneProblem } from "../../scene/problem.ts";
import type { HeatWaveConfig } from "./schema.ts";
import { defaultOrders } from "./schema.ts";

export interface Term {
  coefficient: number;
  order: number;
}
export type Law = Term[];

const keysOf = {
  fourier: [],
  cattaneo: ["relaxationTime"],
  "multi-term": ["terms"],
  "power-type": ["relaxationTime", "orders"],
};
const fourier = { coefficient: 1, order: 0 };

/** The midpoint rule for ∫ τ^α D^α dα. */
function powerType(relaxationTime: number, orders: number): Law {
  return Array.from({ length: orders }, (_, i) => (i + 0.5) / orders).map((order) => ({
    coefficient: relaxationTime ** order / orders,
    order,
  }));
}

export function lawOf({ type, ...given }: HeatWaveConfig["law"]): Law {
  const keys: string[] = keysOf[type];
  const stray = Object.keys(given).find((it) => !keys.includes(it));
  if (stray) throw new SceneProblem(["law", stray], `is not used by the ${type} law. Remove it, or change law.type.`);
  if (type === "fourier") return [fourier];
  if (!(keys[0] in given))
    throw new SceneProblem(["law", keys[0]], `is missing, and the ${type} law needs it. Add it.`);
  const { relaxationTime = 0, orders = defaultOrders, terms = [] } = given;
  if (type === "cattaneo") return [fourier, { coefficient: relaxationTime, order: 1 }];
  const law = type === "multi-term" ? terms : powerType(relaxationTime, orders);
  if (law.some((it) => it.coefficient > 0)) return law;
  throw new SceneProblem(["law", keys[0]], "leaves every term of the law zero. Use a value above zero.");
}

export function isFractional(law: Law): boolean {
  return law.some(({ order }) => order > 0 && order < 1);
}

/** Φ(s) = Σ c s^α, the law's Laplace transform. */
export function symbolOf(law: Law, s: number): number {
  return law.reduce((sum, { coefficient, order }) => sum + coefficient * s ** order, 0);
}
