/** A batch's results, filled in member by member. */
import { hostArrayOf, type Precision, type RealArray } from "../../device/device.ts";
import { product } from "../../result/slabs.ts";
import type { Experiment, Values } from "./experiment.ts";
import { layoutOf } from "./results.ts";

/** How many values each variable holds for one member. */
export function sizesOf(experiment: Experiment): [name: string, size: number][] {
  const { dimensions, variables } = layoutOf(experiment);
  return Object.entries(variables).map(([name, it]) => [
    name,
    product(it.dimensions.map((own) => dimensions[own].values.length)),
  ]);
}

export class Gathering {
  readonly values: Record<string, RealArray> = {};

  /** `omitted` names a variable that is handed over in pieces. */
  constructor(plans: { experiment: Experiment }[], precision: Precision, omitted = "") {
    for (const [name, size] of sizesOf(plans[0].experiment))
      if (name !== omitted) this.values[name] = new (hostArrayOf("real", precision))(size * plans.length);
  }

  add(member: number, own: Values): void {
    for (const [name, all] of Object.entries(this.values)) all.set(own[name], member * own[name].length);
  }
}
