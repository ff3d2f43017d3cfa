/** The searches of all sites advance together: each round is one batch of columns, a trial depth in each. */

import type { BatchOutput } from "../../contract/model.ts";
import { outputOf } from "../../contract/output.ts";
import type { Device } from "../../device/device.ts";
import { interpolate } from "../../numerics/interpolation.ts";
import { carbonDioxideFrostPoint, pressureAt } from "../../planet/mars.ts";
import type { Job } from "../../run/job.ts";
import { show } from "../../scene/problem.ts";
import { Climates, type Request, saturationIn } from "../../solvers/ice/climates.ts";
import { columnUnder } from "../../solvers/ice/place.ts";
import type { TablePlan } from "./plan.ts";
import { outcomes, Search, searchLength } from "./search.ts";

/** The deepest trial, as a share of the ground's depth. */
const deepestShare = 0.95;

export class TableJob implements Job {
  readonly memory;
  readonly failures = new Map<number, string>();
  private readonly plans: TablePlan[];
  private readonly climates: Climates;
  private readonly searches: Search[];

  constructor(plans: TablePlan[], device: Device) {
    const searches = new Float64Array(plans.length * searchLength);
    this.plans = plans;
    this.climates = new Climates(plans.length, plans[0].dry, device);
    this.searches = plans.map((_, i) => new Search(searches.subarray(i * searchLength, (i + 1) * searchLength)));
    this.memory = { searches, climates: this.climates.memory };
  }

  async *work(): AsyncGenerator<number, void> {
    for (let open = this.open(); open.length > 0; open = this.open()) {
      // The number of rounds is not known ahead, so the share approaches 1 as they go by.
      const search = this.searches[open[0]];
      const round = search.outcome === outcomes.unstarted ? 0 : 1 + search.trials;
      const requests = open.map((it) => this.requestOf(it));
      const failures = yield* this.climates.solve(requests, [1 - 0.6 ** round, 1 - 0.6 ** (round + 1)]);
      for (const member of open) {
        const failure = failures.get(member) ?? this.judge(member);
        if (failure) this.failures.set(member, failure);
      }
    }
  }

  collect(): BatchOutput {
    const output = outputOf(this.searches.map((_, member) => this.failures.get(member) ?? this.valuesOf(member)));
    // Frost that outlasts the summer has no greatest mass to converge on.
    const evidence = this.plans.map((_, member) => ({
      scales: { frost_max: this.isAlwaysFrosted(member) ? 1e30 : 0 },
    }));
    return { ...output, evidence };
  }

  private isAlwaysFrosted(member: number): boolean {
    const { body, site } = this.plans[member].place;
    if (!body?.frost) return false;
    const frostPoint = body.frost.temperature ?? carbonDioxideFrostPoint(pressureAt(body, site));
    return this.climates.of(member).meanTemperature[0] < frostPoint + 1;
  }

  private open(): number[] {
    return [...this.plans.keys()].filter(
      (it) => this.searches[it].outcome <= outcomes.searching && !this.failures.has(it),
    );
  }

  private requestOf(member: number): Request {
    const { place, dry, fraction, refinement, vapourPressure } = this.plans[member];
    const search = this.searches[member];
    const top = search.outcome === outcomes.unstarted ? place.ice.depth : search.depth;
    const column = top === undefined ? dry : columnUnder(place, [{ top, fraction }], refinement);
    return { member, column, vapourPressure };
  }

  /** Moves a search on by the climate just found. Returns a reason if it has to give up. */
  private judge(member: number): string | undefined {
    const { place, depthTolerance } = this.plans[member];
    const search = this.searches[member];
    const climate = this.climates.of(member);
    const excessAt = (z: number) => Math.log(saturationIn(climate)(z) / climate.surfaceVapour[0]);
    const given = place.ice.depth;
    if (given !== undefined) search.end(excessAt(given) > 0 ? outcomes.unstable : outcomes.stable, given);
    else if (search.outcome === outcomes.unstarted) search.begin(climate);
    else search.learn(excessAt(search.depth), deepestShare * place.ground.depth, depthTolerance);
    if (search.outcome !== outcomes.searching || search.trials < place.numerics.maxTrials) return undefined;
    return `the ice table was not found in ${search.trials} trials; it may lie near ${show(search.depth)} m. Raise numerics.maxTrials.`;
  }

  private valuesOf(member: number): Record<string, number> {
    const { depth, outcome } = this.searches[member];
    const climate = this.climates.of(member);
    const atTable = (profile: (z: number) => number) => (Number.isNaN(depth) ? depth : profile(depth));
    return {
      ice_table_depth: depth,
      ice_stable: Number(outcome === outcomes.stable),
      surface_temperature_mean: climate.meanTemperature[0],
      ice_temperature_mean: atTable((z) => interpolate(climate.depths, climate.meanTemperature, z)),
      surface_vapour_density: climate.surfaceVapour[0],
      ice_vapour_density: atTable(saturationIn(climate)),
      frost_max: climate.frostMax[0],
    };
  }
}
