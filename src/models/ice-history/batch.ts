/** Asynchronous coupling: a year of temperatures for all sites as one batch, then ages of ice under their means. */

import type { BatchOutput } from "../../contract/model.ts";
import { valuesOf } from "../../contract/output.ts";
import type { Device } from "../../device/device.ts";
import type { Job } from "../../run/job.ts";
import { SceneProblem } from "../../scene/problem.ts";
import { Climates, type Request } from "../../solvers/ice/climates.ts";
import type { HistoryPlan } from "./plan.ts";
import { evidenceOf } from "./results.ts";
import { Site, siteLength } from "./site.ts";

/** Sites that evolve between two reports of progress. */
const sitesAtOnce = 64;

export class HistoryJob implements Job {
  readonly memory;
  readonly failures = new Map<number, string>();
  private readonly plans: HistoryPlan[];
  private readonly climates: Climates;
  private readonly sites: Site[];
  private readonly values: Record<string, Float64Array>;
  /** The step in hand, and how many output times have been recorded. */
  private readonly cursor = new Float64Array(2);

  constructor(plans: HistoryPlan[], device: Device) {
    const [plan] = plans;
    const length = siteLength(plan);
    const sites = new Float64Array(plans.length * length);
    this.plans = plans;
    this.climates = new Climates(plans.length, plan.dry, device);
    this.sites = plans.map(
      (it, i) => new Site(it, sites.subarray(i * length, (i + 1) * length), this.climates.of(i), this.cursor),
    );
    const samples = plans.length * (plan.place.output.intervals + 1);
    const variables = Object.entries(this.sites[0].observe());
    this.values = Object.fromEntries(variables.map(([name, it]) => [name, new Float64Array(samples * it.length)]));
    this.memory = { cursor: this.cursor, sites, climates: this.climates.memory, ...this.values };
  }

  async *work(): AsyncGenerator<number, void> {
    const { cursor, sites } = this;
    const { steps, outputs } = this.plans[0].clock;
    // The first step can take many rounds, while the ice retreats quickly. Each later one takes about one.
    for (let rounds = cursor[0]; cursor[0] < steps; rounds++) {
      const share = rounds / (rounds + steps - cursor[0]);
      yield* this.renewClimates(share);
      if (cursor[1] === 0) this.record();
      for (const [i, member] of this.unfinished().entries()) {
        sites[member].evolve();
        if (i % sitesAtOnce === 0) yield share;
      }
      if (this.unfinished().length > 0) continue;
      if (++cursor[0] === outputs[cursor[1]]) this.record();
      for (const site of sites) site.beginStep();
    }
  }

  collect(): BatchOutput {
    const evidence = this.plans.map((plan, member) =>
      evidenceOf(plan, valuesOf({ values: this.values }, member, this.plans.length)),
    );
    return { values: this.values, failures: this.failures, evidence };
  }

  private unfinished(): number[] {
    return [...this.sites.keys()].filter((it) => !this.sites[it].hasFinishedStep && !this.failures.has(it));
  }

  private async *renewClimates(share: number): AsyncGenerator<number, void> {
    const stale = this.unfinished().filter((it) => this.sites[it].needsClimate);
    const requests = stale.flatMap((member) => this.requestOf(member));
    const failures = yield* this.climates.solve(requests, [share, share]);
    for (const [member, reason] of failures) this.failures.set(member, reason);
    for (const member of stale) this.sites[member].climateFound();
  }

  /** An expression that leaves its bounds late in the run fails its own member only. */
  private requestOf(member: number): Request[] {
    try {
      return [{ member, ...this.sites[member].request() }];
    } catch (error) {
      if (!(error instanceof SceneProblem)) throw error;
      this.failures.set(member, `${error.path.join(".")} ${error.message}`);
      return [];
    }
  }

  private record(): void {
    const times = this.plans[0].place.output.intervals + 1;
    for (const [member, site] of this.sites.entries()) {
      for (const [name, it] of Object.entries(site.observe()))
        this.values[name].set(it, (member * times + this.cursor[1]) * it.length);
    }
    this.cursor[1]++;
  }
}
