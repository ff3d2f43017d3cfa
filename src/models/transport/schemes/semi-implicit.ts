/** The two schemes that take any coefficients and any ends. */
import { type Scheme, systemArrays } from "./scheme.ts";

export const nwaigwe: Scheme = {
  shader: "nwaigwe",
  stages: [1],
  timeOrder: 1,
  loops: 5,
  cost: 2,
  peclet: { limit: 2, effect: "overshoots at steep fronts" },
  arrays: (nodes, values) => ({ changes: values, ...systemArrays(nodes) }),
  // Only the reaction is explicit.
  isStable: ({ decay }, slack) => decay <= 2 + slack,
};

export const fluxLimited: Scheme = {
  shader: "flux_limited",
  stages: [0, 1],
  timeOrder: 2,
  finiteVolumes: true,
  loops: 9,
  cost: 6,
  arrays: (nodes, values) => ({
    changes: values,
    corrections: values,
    trial: values,
    drifts: values,
    ...systemArrays(nodes),
  }),
  // The limiter's bounds hold up to here.
  isStable: ({ courant }) => courant <= 0.5 + 1e-12,
};
