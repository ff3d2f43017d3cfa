/** How far apart two runs of one member are, as a share of the range of its temperatures or heat flows. */
import type { GridPlan } from "./plan.ts";
import type { Outcome } from "./runs/run.ts";

/** A field this many times wider than the scene's own temperatures has run away. */
const runaway = 1e9;
/** Between meshes, this share of the sampled points is set aside, since some lie beside singular corners. */
const singularShare = 0.02;

export function hasDiverged({ extremes }: Outcome, { reference, spread }: GridPlan): boolean {
  return extremes.some((it) => !(Math.abs(it - reference) < runaway * Math.max(spread, 1e-3)));
}

function largest(values: Float64Array | Float32Array): number {
  let most = 0;
  for (const value of values) if (Math.abs(value) > most) most = Math.abs(value);
  return most;
}

function rangeOf({ extremes }: Outcome, plan: GridPlan): number {
  const sorted = extremes.toSorted();
  return Math.max(sorted[sorted.length - 1] - sorted[0], plan.clock ? plan.givenRange : 0);
}

export function difference(coarse: Outcome, fine: Outcome, plan: GridPlan, isAcrossMeshes: boolean): number {
  if (hasDiverged(coarse, plan) || hasDiverged(fine, plan)) return Infinity;
  const range = rangeOf(fine, plan);
  if (range <= 1e-9 * (Math.abs(plan.reference) + plan.spread)) return 0;
  // At the very start a held surface makes a jump, which no mesh resolves.
  const { times = [0], start = -1 } = plan.clock ?? {};
  const later = (values: Outcome[string]) => values.subarray(times[0] > start ? 0 : values.length / times.length);
  const gaps = (name: string) => fine[name].map((it, i) => Math.abs(it - coarse[name][i]));
  const sample = gaps("sample")
    .filter((it) => it >= 0)
    .sort();
  const inField = sample[Math.floor((sample.length - 1) * (isAcrossMeshes ? 1 - singularShare : 1))] ?? 0;
  // A flow that has died away is judged against the run's mean flow.
  const flows = Math.max(largest(later(fine.heat_flow)), plan.clock ? fine.moved[0] / plan.clock.duration : 0);
  const { boundaries, clashing } = plan.outputs;
  const finite = later(gaps("heat_flow")).filter((_, i) => !clashing.includes(boundaries[i % boundaries.length]));
  const inFlows = largest(finite) / flows || 0;
  return Math.max(inField / range, largest(later(gaps("probe_temperature"))) / range, inFlows);
}
