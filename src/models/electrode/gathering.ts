/** A batch's results, filled in member by member. */
import type { BatchOutput, Evidence } from "../../contract/model.ts";
import { hostArrayOf, type Precision, type RealArray } from "../../device/device.ts";
import { product } from "../../result/slabs.ts";
import type { Experiment, Values } from "./experiment.ts";
import { layoutOf, toleranceOf } from "./results.ts";

/** How many values each variable holds for one member. */
export function sizesOf(experiment: Experiment): [name: string, size: number][] {
  const { dimensions, variables } = layoutOf(experiment);
  return Object.entries(variables).map(([name, it]) => [
    name,
    product(it.dimensions.map((own) => dimensions[own].values.length)),
  ]);
}

export class Gathering {
  /** The variables, with the width of the widest peak's `top`, and the `imbalance` of charge where that is known. */
  readonly values: Record<string, RealArray> = {};
  private readonly plans: { experiment: Experiment }[];

  /** `omitted` names a variable that is handed over in pieces. */
  constructor(plans: { experiment: Experiment }[], precision: Precision, omitted = "") {
    for (const [name, size] of sizesOf(plans[0].experiment))
      if (name !== omitted) this.values[name] = new (hostArrayOf("real", precision))(size * plans.length);
    for (const name of ["top", "imbalance"]) this.values[name] = new Float64Array(plans.length).fill(Number.NaN);
    this.plans = plans;
  }

  add(member: number, own: Values): void {
    for (const [name, all] of Object.entries(this.values)) if (own[name]) all.set(own[name], member * own[name].length);
  }

  output(failures: Map<number, string>): BatchOutput {
    const { top, imbalance, ...values } = this.values;
    const evidence = this.plans.map(({ experiment }, i): Evidence => {
      const scales = {
        peak_potential: top[i],
        peak_separation: top[i],
        midpoint_potential: top[i],
        half_wave_potential: top[i],
      };
      const allowed = toleranceOf(experiment);
      return { scales, ...(imbalance[i] >= 0 && { balance: { of: "charge", imbalance: imbalance[i], allowed } }) };
    });
    return { values, failures, evidence };
  }
}
