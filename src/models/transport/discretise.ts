/** A member's equations on a grid: the kernel's variant, and the values it starts from. */
import { dependsOn } from "../../scene/expression/expression.ts";
import { heldBits } from "../../solvers/line/ends.ts";
import type { Discretisation } from "../../solvers/line/problem.ts";
import { profileOf } from "../../solvers/line/profiles.ts";
import type { Resolution } from "../../solvers/line/refinement.ts";
import { type Equations, isConstant } from "./equation.ts";
import { outputsOf } from "./probes.ts";
import { unknowns } from "./schema.ts";
import type { Scheme } from "./schemes/scheme.ts";

/** The share of the largest diffusivity by which a scheme's own error may take it below zero. */
const undershoot = 1e-3;

/** Two bits a field: whether xMin and xMax have given values. */
export function heldEnds({ fields }: Equations): number {
  return heldBits(fields.flatMap((it) => it.ends));
}

export function discretise(
  equations: Equations,
  scheme: Scheme,
  positions: number[],
  cells: number,
  allowUnstable: boolean,
): Discretisation {
  const { fields, periodic, domain } = equations;
  const count = periodic ? cells : cells + 1;
  const values = count * fields.length;
  const nodes = { count, origin: domain[0], spacing: (domain[1] - domain[0]) / cells, ring: periodic };
  return {
    shader: `transport/${scheme.shader}`,
    constants: { HELD_ENDS: heldEnds(equations), RING: Number(periodic) },
    conditions: {
      ...scheme.conditions,
      NON_CONVEX: equations.nonConvex,
      NONLINEAR_VELOCITY: fields.some((it, i) => dependsOn(it.velocity, unknowns[i])),
      UNSTEADY: fields.some((it) =>
        [it.reaction, it.source, ...it.ends.flatMap((end) => (end.held ? [] : end.given))].some((term) =>
          dependsOn(term, "t"),
        ),
      ),
      VARYING_DIFFUSIVITY: !fields.every((it) => isConstant(it.diffusivity)),
      WATCH_COURANT: !allowUnstable && !fields.every((it) => isConstant(it.velocity)),
    },
    arrays: { fields: values, undershoot: fields.length, ...scheme.arrays(count, values) },
    fields: fields.length,
    centred: false,
    stages: scheme.stages,
    finiteVolumes: scheme.finiteVolumes ?? false,
    ring: periodic,
    iterations: scheme.loops * (values + 16),
    // Straight lines between nodes keep the limiter's bounds.
    outputs: fields.flatMap((_, i) =>
      outputsOf({ ...nodes, first: i * count }, i, positions, scheme.finiteVolumes ? 2 : 6),
    ),
  };
}

export function startingValues(
  equations: Equations,
  scheme: Scheme,
  { cells, step }: Resolution,
): Record<string, number[]> {
  const { fields, extremes, periodic, domain, parameters } = equations;
  const spacing = (domain[1] - domain[0]) / cells;
  const profiles = fields.map(({ initialValue }) => {
    const sampling = { domain, cells, finiteVolumes: scheme.finiteVolumes, ring: periodic };
    const values = profileOf(initialValue, parameters, sampling).filter((_, i) => i % 2 === 0);
    return periodic ? [(values[0] + values[cells]) / 2, ...values.slice(1, -1)] : values;
  });
  return {
    fields: profiles.flat(),
    undershoot: extremes.map((it) => undershoot * it.diffusivity),
    ...scheme.numbers?.(equations, spacing, step),
  };
}
