/** Forward Euler with centred differences, and Nawaz's three-level correction of it. */
import { lacksConstant, lacksDiffusion, lacksValueEnds, type Scheme } from "./scheme.ts";

const shared = {
  shader: "centred",
  stages: [0, 1],
  evenSteps: true,
  loops: 4,
  peclet: { limit: 2, effect: "makes wiggles at steep fronts" },
  arrays: (_: number, values: number) => ({ changes: values, velocities: values, forcings: values, rates: values }),
};

export const ftcs: Scheme = {
  ...shared,
  timeOrder: 1,
  cost: 1,
  lacks: lacksValueEnds,
  isStable: ({ courant, diffusion, decay }, slack) =>
    4 * diffusion + decay <= 2 + slack && courant ** 2 <= 2 * diffusion + 2 * slack,
};

export const nawaz: Scheme = {
  ...shared,
  conditions: { NAWAZ: true },
  timeOrder: 2,
  cost: 2,
  lacks: (it) => lacksConstant(it, "diffusivity") ?? lacksDiffusion(it) ?? lacksValueEnds(it),
  // Without decay this is d ≤ 1 / √(12 + p²), for the cell Péclet number p = c / d.
  isStable: ({ courant, diffusion, decay }, slack) =>
    12 * diffusion ** 2 + courant ** 2 + 3 * diffusion * decay <= 1 + slack && decay <= 1,
};
