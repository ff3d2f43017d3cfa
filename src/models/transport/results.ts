/** The result's variables, and the probes that fill them. */

import type { Layout } from "../../contract/model.ts";
import { lineLayout } from "../../solvers/line/keys.ts";
import { endSlopeProbes, type Samples, valueProbe } from "../../solvers/line/probes.ts";
import type { Output } from "../../solvers/line/problem.ts";
import type { TransportPlan } from "./plan.ts";

const prefixes = ["", "second_"];

/** `points` is how many nodes a position between them is interpolated from. */
export function outputsOf(nodes: Samples, field: number, positions: number[], points: number): Output[] {
  const { first, count, spacing, ring } = nodes;
  const prefix = prefixes[field];
  const trapezoids = Array.from({ length: count }, (_, i) =>
    !ring && (i === 0 || i === count - 1) ? spacing / 2 : spacing,
  );
  const [atMin, atMax] = endSlopeProbes(nodes);
  const gradients = [
    { name: `${prefix}gradient_x_min`, probes: [atMin] },
    { name: `${prefix}gradient_x_max`, probes: [atMax] },
  ];
  return [
    { name: `${prefix}value`, probes: positions.map((x) => valueProbe(nodes, x, points)), judges: field },
    { name: `${prefix}total`, probes: [{ first, weights: trapezoids }] },
    ...(ring ? [] : gradients),
  ];
}

export function layoutOf(plan: TransportPlan): Layout {
  const { ranges, periodic } = plan.equations;
  const variables: Layout["variables"] = {};
  for (const [field, [least, most]] of ranges.entries()) {
    const [prefix, symbol] = [prefixes[field], field > 0 ? "u2" : "u"];
    const inTime = (units: string, description: string) => ({ dimensions: ["time"], units, description });
    const tolerance = plan.refinement.tolerance * (most - least) || Infinity;
    variables[`${prefix}value`] = { dimensions: ["time", "x"], units: "1", description: symbol, tolerance };
    variables[`${prefix}total`] = inTime("m", `integral of ${symbol}`);
    if (periodic) continue;
    variables[`${prefix}gradient_x_min`] = inTime("m-1", `gradient of ${symbol} at xMin`);
    variables[`${prefix}gradient_x_max`] = inTime("m-1", `gradient of ${symbol} at xMax`);
  }
  return lineLayout(plan, variables);
}
