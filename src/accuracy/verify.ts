/** Compares a sample of members with the same at doubled resolution, and amends their verdicts. */
import type { BatchOutput, Layout, Piece, Plan } from "../contract/model.ts";
import { valuesOf } from "../contract/output.ts";
import type { Result } from "../result/result.ts";
import { product } from "../result/slabs.ts";
import type { Store } from "../result/store.ts";
import { plural } from "../result/summary.ts";
import { Comparison, promisedIn } from "./comparison.ts";
import { amount, statuses } from "./verdict.ts";

export interface Verified {
  plan(member: number): Plan;
  layoutOf(plan: Plan): Layout;
  label(member: number): string;
}

/** A change at doubled resolution is at least this share of the error, for a scheme of first order or better. */
const shareSeen = 0.5;

export class Verification {
  private readonly scene: Verified;
  private readonly result: Result;
  private readonly store: Store;
  private readonly running = new Map<number, { plan: Plan; layout: Layout; parts: Map<string, Comparison> }>();
  /** For each variable, the change that is largest for its tolerance. */
  private readonly worst = new Map<string, { excess: number; change: string; allowed: string }>();
  private readonly compared = new Set<number>();
  private hasOverturned = false;

  constructor(scene: Verified, result: Result, store: Store) {
    this.scene = scene;
    this.result = result;
    this.store = store;
  }

  piece(member: number, { variable, offset, values }: Omit<Piece, "member">): void {
    const { result } = this;
    const comparison = this.stateOf(member).parts.get(variable);
    if (!comparison) return;
    const start = member * product(result.variable(variable).shape.slice(result.ensembleDimensions.length));
    comparison.add(result.values(variable, start + offset, values.length), values, offset);
  }

  finished(members: number[], output: BatchOutput): void {
    for (const [position, member] of members.entries()) {
      const reason = output.failures.get(position);
      if (reason) this.result.warnings.push(`Verification failed for ${this.scene.label(member)}: ${reason}`);
      else {
        for (const [variable, values] of Object.entries(valuesOf(output, position, members.length)))
          this.piece(member, { variable, offset: 0, values });
        this.judge(member, output.evidence?.[position] ?? {});
      }
      this.running.delete(member);
    }
  }

  conclude(): void {
    const { result, compared } = this;
    const [first, ...rest] = [...this.worst].filter(([, it]) => it.excess > 1);
    const others = rest.length > 0 ? ` Also beyond their accuracy: ${rest.map(([name]) => name).join(", ")}.` : "";
    if (first)
      result.warnings.push(
        `At doubled resolution ${first[0]} moves by ${first[1].change}, more than the ${first[1].allowed} asked for.${others} Raise accuracy, or refine numerics.`,
      );
    const changes = [...this.worst].map(([name, it]) => `${name} ${it.change}`).join(", ");
    result.attributes.verification = `${plural(compared.size, "member")} at doubled resolution${changes && `; largest changes: ${changes}`}`;
    if (!this.hasOverturned) return;
    // The members left out of the sample were trusted on the same grounds.
    const flags = result.values("accuracy_status", 0, product(result.variables.status.shape));
    const doubted = flags.map((it, member) => (it === statuses.met && !compared.has(member) ? statuses.unchecked : it));
    this.store.write("accuracy_status", 0, doubted);
  }

  private stateOf(member: number) {
    let state = this.running.get(member);
    if (state) return state;
    const plan = this.scene.plan(member);
    const layout = this.scene.layoutOf(plan);
    state = { plan, layout, parts: new Map(promisedIn(layout).map(([name, it]) => [name, new Comparison(it)])) };
    this.running.set(member, state);
    return state;
  }

  private judge(member: number, { scales, doubt }: NonNullable<Plan["evidence"]>): void {
    const { plan, layout, parts } = this.stateOf(member);
    let largest = 0;
    for (const [name, { relative, units }, tolerance] of promisedIn(layout)) {
      const comparison = parts.get(name) as Comparison;
      const change = comparison.change(scales?.[name]);
      const told = (it: number) =>
        relative === "size" ? amount(100 * it, "%") : amount(it * (comparison.gap / change || 1), units);
      const excess = change / tolerance;
      largest = Math.max(largest, excess);
      if (excess > (this.worst.get(name)?.excess ?? -1))
        this.worst.set(name, { excess, change: told(change), allowed: told(tolerance) });
    }
    const [[status], [error]] = ["accuracy_status", "error_estimate"].map((it) => this.result.values(it, member, 1));
    const isCleared = status === statuses.unchecked && largest <= shareSeen && !doubt && !plan.evidence?.doubt;
    this.hasOverturned ||= largest > 1 && status === statuses.met;
    this.store.write("accuracy_status", member, [largest > 1 ? statuses.missed : isCleared ? statuses.met : status]);
    this.store.write("error_estimate", member, [Math.max(error || 0, largest * plan.promise.tolerance)]);
    this.compared.add(member);
  }
}
