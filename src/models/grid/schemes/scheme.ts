/** What a time-stepping scheme declares, and the operations that schemes are made of. */
import type { Equation } from "../device/equation.ts";
import type { Colour, Field } from "../device/lattice.ts";

/** What a step would do, before it is taken. */
export interface Proposal {
  change: Field;
  /** An estimate of its local error, made only on request. */
  error?(): Field;
}

export interface Scheme {
  summary: string;
  /** In time, on a fixed grid. */
  order: number;
  /** A positive scheme is stable, and makes no new extremes. */
  stability: "positive" | "stable" | "conditional";
  /** Of a conditional scheme: the largest step times the largest eigenvalue that is known to be stable. */
  limit?: number;
  /** Conducts too slowly once a step outlasts a cell's time constant, however smooth the field. */
  lags?: boolean;
  /** It solves for its stages and keeps its own time, so it has no `advance`. */
  implicit?: boolean;
  /** Steps that `advance` takes at once. */
  stride: number;
  /** Fields that it needs for itself. */
  work: number;
  /** Whether the first of those holds temperatures. */
  twinned?: boolean;
  /** Whether it repeats one stage, and so keeps each cell's response where that never changes. */
  prepares?: boolean;
  /** Whether all its stages are θ stages of one colour, which can take the papers' treatments. */
  treatable?: boolean;
  /** Queues `stride` steps from the time t. */
  advance?(equation: Equation, t: number, h: number, isFirst: boolean): void;
  /** Where the state itself is not the field at the time t: queues what makes that field. */
  show?(equation: Equation, t: number, h: number, isLast: boolean): Field;
  /** For step control. `order` is that of the error estimate. */
  adaptive?: { order: number; propose(equation: Equation, t: number, h: number): Proposal };
}

/** θ, the weight of a cell's old value, or C for the constant-neighbour formula. */
export type Formula = number | "C";

/** shaders/grid/increment.wgsl gives the meaning of a, b and s. */
export interface Increment {
  kind?: keyof typeof increments;
  a?: number;
  b?: number;
  s?: number;
  field?: Field;
  earlier?: Field;
  colour?: Colour;
}

const increments = {
  theta: { shader: "increment" },
  exponential: { shader: "increment", variant: "EXPONENTIAL" },
  dufortFrankel: { shader: "increment", variant: "DUFORT_FRANKEL" },
};
const commitKernel = { shader: "commit" };

export const eulerLimit = 2;

export function incrementOf(formula: Formula): Increment {
  return formula === "C" ? { kind: "exponential", s: 1 } : { s: 1 - formula };
}

export function increment({ lattice, fields }: Equation, out: Field, tau: number, given: Increment): Field {
  const { kind = "theta", a = 1, b = 0, s = 0, field = fields.state, earlier = out, colour } = given;
  lattice.each(increments[kind], { out, tau, a, b, s, field, earlier }, [out], colour);
  return out;
}

/** `counted` is the time that this adds to the energy balance. */
export function commit(equation: Equation, change: Field, counted: number, field = equation.fields.state): void {
  equation.lattice.each(commitKernel, { field, change, counted }, [field]);
}

/** The parts of a scheme that takes one proposed step at a time. */
export function proposing(
  propose: (equation: Equation, t: number, h: number) => Proposal,
  errorOrder?: number,
): Pick<Scheme, "stride" | "advance" | "adaptive"> {
  return {
    stride: 1,
    advance: (equation, t, h) => commit(equation, propose(equation, t, h).change, h),
    adaptive: errorOrder ? { order: errorOrder, propose } : undefined,
  };
}
