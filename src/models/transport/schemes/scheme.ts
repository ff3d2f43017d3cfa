/** What a transport scheme declares: its kernel, what it can solve, and when it is stable. */
import { type Equations, isConstant } from "../equation.ts";

/** A field's extremes in the units of the grid: v dt / h, D dt / h² and the decay in one step. */
export interface StepNumbers {
  courant: number;
  diffusion: number;
  decay: number;
}

export interface Scheme {
  /** The module with `take_step`, below `shaders/transport/`. */
  shader: string;
  conditions?: Record<string, boolean>;
  stages: number[];
  /** The order in time. */
  timeOrder: number;
  evenSteps?: boolean;
  finiteVolumes?: boolean;
  needsF64?: boolean;
  /** Loop iterations for each node and step, and the time they take in updates of the simplest scheme. */
  loops: number;
  cost: number;
  /** The largest cell Péclet number that it bears, and what happens beyond. */
  peclet?: { limit: number; effect: string };
  /** The lengths of its arrays, for the values of one field and of all. */
  arrays(nodes: number, values: number): Record<string, number>;
  /** A member's own numbers, by the names of their arrays. */
  numbers?(equations: Equations, spacing: number, step: number): Record<string, number[]>;
  /** What it needs of the equations, and they lack. */
  lacks?(equations: Equations): Lack | undefined;
  /** `slack` is the growth in one step that would go unnoticed over the run. */
  isStable(numbers: StepNumbers, slack: number): boolean;
}

export interface Lack {
  key: string;
  need: string;
}

/** The arrays of shaders/transport/system.wgsl. */
export function systemArrays(nodes: number): Record<string, number> {
  return { weights: nodes, offsets: nodes, lastShares: nodes };
}

export function lacksValueEnds({ fields, periodic }: Equations): Lack | undefined {
  const open = fields.find(({ ends }) => !periodic && ends.some((it) => !it.held));
  return open && { key: `${open.prefix}boundaries`, need: "a value at both ends, or periodic ends" };
}

export function lacksConstant({ fields }: Equations, key: "velocity" | "diffusivity"): Lack | undefined {
  const varying = fields.find((it) => !isConstant(it[key]));
  return varying && { key: varying.prefix + key, need: `a constant ${key}` };
}

export function lacksDiffusion({ fields, extremes }: Equations): Lack | undefined {
  const without = fields.find((_, i) => extremes[i].leastDiffusivity <= 0);
  return without && { key: `${without.prefix}diffusivity`, need: "a diffusivity above zero" };
}
