/** The probes that fill the result's variables. */
import { endSlopeProbes, type Samples, valueProbe } from "../../solvers/line/probes.ts";
import type { Output } from "../../solvers/line/problem.ts";

export const prefixes = ["", "second_"];

/** `points` is how many nodes a position between them is interpolated from. */
export function outputsOf(nodes: Samples, field: number, positions: number[], points: number): Output[] {
  const { first, count, spacing, ring } = nodes;
  const prefix = prefixes[field];
  const trapezoids = Array.from({ length: count }, (_, i) =>
    !ring && (i === 0 || i === count - 1) ? spacing / 2 : spacing,
  );
  const [atMin, atMax] = endSlopeProbes(nodes);
  const gradients = [
    { name: `${prefix}gradient_x_min`, probes: [atMin], field },
    { name: `${prefix}gradient_x_max`, probes: [atMax], field },
  ];
  return [
    { name: `${prefix}value`, probes: positions.map((x) => valueProbe(nodes, x, points)), field },
    { name: `${prefix}total`, probes: [{ first, weights: trapezoids }], field },
    ...(ring ? [] : gradients),
  ];
}
