/**
 * The weights of a law on a grid in time, as shaders/heat_wave/memory.wgsl reads them.
 *
 * The Grünwald-Letnikov sum dt^-α Σ ω[k] q[n+1-k] is the derivative of order α at the time α dt / 2 before the step's
 * end. That makes it first order at the end, as in the papers. Blended with the sum of one step earlier, as
 * (1 + s) ω[k] - s ω[k-1] with s = (α - 1) / 2, it is second order in the middle of the step.
 */
import { type Law, symbolOf, type Term } from "./law.ts";

export type Memory = "none" | "compressed" | "direct";

/** The fluxes that are weighed one by one when the memory is compressed. */
const recent = 4;

/** θ is 1 or 1/2. */
function blendOf({ order }: Term, theta: number): number {
  return theta < 1 ? (order - 1) / 2 : 0;
}

/** W[0] to W[count - 1]. */
export function weightsOf(law: Law, step: number, theta: number, count: number): Float64Array {
  const weights = new Float64Array(count);
  for (const term of law) {
    const blend = blendOf(term, theta);
    let [own, before] = [term.coefficient * step ** -term.order, 0];
    for (let k = 0; k < count; k++) {
      weights[k] += (1 + blend) * own - blend * before;
      [own, before] = [own * (1 - (1 + term.order) / (k + 1)), own];
    }
  }
  return weights;
}

/** The rates, in a step, of the decaying modes that stand for a past of `steps` steps. Their logarithms are 1/2 apart. */
export function modeRates(steps: number): number[] {
  const slowest = 1e-4 / steps;
  return Array.from({ length: Math.ceil(2 * Math.log(10 / slowest)) }, (_, i) => slowest * Math.exp(i / 2));
}

/** For k ≥ 2, W[k] = ∫ exp(-k x) μ(x) dx. This is a mode's part of W[4], by the trapezoidal rule in ln x. */
export function modeWeight(law: Law, step: number, theta: number, x: number): number {
  let density = 0;
  for (const term of law) {
    const blended = 1 - blendOf(term, theta) * Math.expm1(x);
    density -=
      (term.coefficient * Math.sin(Math.PI * term.order) * (Math.expm1(x) / step) ** term.order * blended) / Math.PI;
  }
  return (x / 2) * density * Math.exp(-recent * x);
}

export interface MemoryShape {
  modes: number;
  /** The weights of the fluxes before the latest, and the values that a face keeps of them. */
  pastLength: number;
}

export function shapeOf(memory: Memory, steps: number): MemoryShape {
  const modes = memory === "compressed" ? modeRates(steps).length : 0;
  return { modes, pastLength: { none: 0, compressed: recent - 2 + modes, direct: steps }[memory] };
}

/**
 * In a rough step only the term of order 0 moves to the new θ. Were the fractional terms to change their blend, what
 * they sum to over the run would change too, and the scheme would be first order.
 */
export function memoryNumbers(
  law: Law,
  memory: Memory,
  step: number,
  steps: number,
  [theta, roughTheta]: readonly number[],
): Record<string, number[]> {
  const [newest, next, ...older] = weightsOf(
    law,
    step,
    theta,
    { none: 2, compressed: recent, direct: 2 + steps }[memory],
  );
  const rates = memory === "compressed" ? modeRates(steps) : [];
  // Without a memory the steps may differ, so the kernel divides the lag by each.
  const lag =
    memory === "none"
      ? symbolOf(
          law.filter((it) => it.order === 1),
          1,
        )
      : 0;
  const own = memory === "none" ? theta * symbolOf(law, 0) : newest;
  return {
    law: [theta, own, roughTheta, own + (roughTheta - theta) * symbolOf(law, 0), newest + next, lag],
    pastWeights: older.concat(rates.map((x) => modeWeight(law, step, theta, x))),
    fades: rates.map((x) => -Math.expm1(-x)),
  };
}
