/** The thermal properties of soil that holds ice, after the programs of Schorghofer (2022). */
import { call, type Expression, number } from "../scene/expression/expression.ts";
import type { Body } from "./schema.ts";
import { iceProperties } from "./water.ts";

export interface Soil {
  conductivity: Expression;
  /** J/(m³ K) */
  capacity: Expression;
}

export const usualPorosity = 0.4;
/** Of the dust in massive ice, W/(m K). */
const rockConductivity = 3;

/** Ice is taken to be cold on an airless body. */
export function iceOn(body: Body | undefined): (typeof iceProperties)["warm"] {
  return body && !body.atmosphere ? iceProperties.cold : iceProperties.warm;
}

/** Of dry Martian soil, from its thermal inertia: 800 (150 + 100 √(34.2 + 0.714 Γ)). */
export function marsHeatCapacity(inertia: Expression): Expression {
  const root = call("sqrt", call("+", number(34.2), call("*", number(0.714), inertia)));
  return call("+", number(800 * 150), call("*", number(800 * 100), root));
}

/**
 * Each property of icy soil is `scale` times that of the dry soil, plus `added`. `fraction` is the ice's share of the
 * volume. Up to the porosity it lies in pores; beyond, it has pushed the grains apart.
 */
export function icyMixture(
  fraction: number,
  porosity: number,
  ice: ReturnType<typeof iceOn>,
): Record<keyof Soil, { scale: number; added: number }> {
  const isMassive = fraction > porosity;
  return {
    conductivity: {
      scale: isMassive ? 0 : 1,
      added: fraction * ice.conductivity + (isMassive ? (1 - fraction) * rockConductivity : 0),
    },
    capacity: {
      scale: isMassive ? (1 - fraction) / (1 - porosity) : 1,
      added: fraction * ice.density * ice.specificHeat,
    },
  };
}
