/** The time schemes of the heat-wave model. */
import type { SchemeName } from "./schema.ts";

export interface Scheme {
  /** The module with `take_step`, below `shaders/heat_wave/`. */
  shader: "implicit" | "explicit";
  conditions: Record<string, boolean>;
  stages: number[];
  /** How implicit the law is in ordinary steps, and in rough ones. */
  thetas: readonly [number, number];
  timeOrder: number;
  /** An explicit scheme damps y' = -λ y while λ dt stays below this. */
  reach: number;
}

function implicit(theta: number, whenRough: number): Scheme {
  return {
    shader: "implicit",
    conditions: {},
    stages: [theta, 1],
    thetas: [theta, whenRough],
    timeOrder: theta < 1 ? 2 : 1,
    reach: Infinity,
  };
}

/** The law's weights are first order, so no explicit scheme is better. */
function explicit(reach: number, conditions: Scheme["conditions"] = {}): Scheme {
  return { shader: "explicit", conditions, stages: [0, 1], thetas: [1, 1], timeOrder: 1, reach };
}

export const schemes: Record<SchemeName, Scheme> = {
  "damped-crank-nicolson": implicit(0.5, 1),
  "crank-nicolson": implicit(0.5, 0.5),
  "backward-euler": implicit(1, 1),
  "adams-bashforth-3": explicit(6 / 11, { ADAMS_BASHFORTH: true }),
  "forward-euler": explicit(2),
  // With the filter of strength ν and share α, the second root passes -1 at 2ν / (1 + ν (2α - 1)).
  "filtered-leapfrog": explicit(0.2 / 1.006, { LEAPFROG: true, FILTERED: true }),
  leapfrog: explicit(0, { LEAPFROG: true }),
};
