/** One site's ice through the ages, between two solutions for its temperatures. */
import { interpolate } from "../../numerics/interpolation.ts";
import { iceOn } from "../../planet/icy-ground.ts";
import { humidityOf, vapourDiffusivityAt } from "../../planet/mars.ts";
import { knudsenDiffusivity } from "../../planet/water.ts";
import type { Climate } from "../../solvers/column/climate-fields.ts";
import { type Request, saturationIn } from "../../solvers/ice/climates.ts";
import { columnUnder } from "../../solvers/ice/place.ts";
import { cellEdges, Deposit } from "./deposit.ts";
import { heldAt } from "./epoch.ts";
import type { HistoryPlan } from "./plan.ts";
import { stir } from "./stirring.ts";
import { type Forcing, Transport } from "./transport.ts";

/** The memory holds these, then the cells. `solvedFor` is the pair of insulations that the climate belongs to, or 0. */
const [elapsed, gained, stirs, solvedFor, header] = [0, 1, 2, 3, 5];
const stirsPerOrbit = 8;

export const siteLength = ({ cells }: HistoryPlan) => header + cells;

export class Site {
  private readonly plan: HistoryPlan;
  private readonly memory: Float64Array;
  private readonly climate: Climate;
  private readonly deposit: Deposit;
  /** Its first entry is the step in hand. */
  private readonly cursor: Float64Array;

  constructor(plan: HistoryPlan, memory: Float64Array, climate: Climate, cursor: Float64Array) {
    const { place, cells, porosity } = plan;
    const { depth, thickness = Infinity, fraction } = place.ice;
    this.plan = plan;
    this.memory = memory;
    this.climate = climate;
    this.cursor = cursor;
    this.deposit = new Deposit(
      memory.subarray(header),
      cellEdges(place.ground.depth, cells),
      porosity,
      place.ground.radius,
    );
    if (depth !== undefined || fraction !== undefined) this.deposit.lay(depth ?? 0, thickness, fraction ?? porosity);
  }

  private get stepLength(): number {
    const { clock } = this.plan;
    return clock.timeAfter(this.cursor[0] + 1) - clock.timeAfter(this.cursor[0]);
  }

  get needsClimate(): boolean {
    return this.memory[solvedFor] === 0;
  }

  get hasFinishedStep(): boolean {
    return this.memory[elapsed] >= this.stepLength;
  }

  /** The column for the present ice, under the orbit of the middle of the steps that share it. */
  request(): Omit<Request, "member"> {
    const { place, clock, held, dry, refinement } = this.plan;
    const [first, end] = clock.groupOf(this.cursor[0], held);
    const t = (clock.timeAfter(first) + clock.timeAfter(end)) / 2;
    // A coarse rung has nodes for the upper slabs only.
    const room = Math.max(1, dry.setup.nodes.length - 1 - dry.setup.strata.length);
    return {
      column: columnUnder(heldAt(place, t), this.deposit.slabs(place.ground.depth).slice(0, room), refinement),
      vapourPressure: humidityOf(place.body, { ...place.parameters, t }),
    };
  }

  climateFound(): void {
    this.memory.set(this.deposit.insulation, solvedFor);
  }

  /** Runs to the end of the step, or until the ice has moved so far that the temperatures no longer hold. */
  evolve(): void {
    const { memory, deposit, stepLength, plan } = this;
    const { stirring } = plan.place.ice;
    const stirsPerStep = stirsPerOrbit / plan.held;
    const transport = new Transport(deposit, this.forcing());
    while (memory[elapsed] < stepLength && !this.needsClimate) {
      // Each stir is followed by its share of the step, in which the ice that it brought up can leave.
      if (stirring > 0 && memory[elapsed] >= (memory[stirs] * stepLength) / stirsPerStep) {
        stir(deposit, (stirring * stepLength) / stirsPerStep);
        memory[stirs]++;
      }
      const stop = stirring > 0 ? (memory[stirs] * stepLength) / stirsPerStep : stepLength;
      const left = stop - memory[elapsed];
      const change = transport.step(left);
      memory[elapsed] = change.time < left ? memory[elapsed] + change.time : stop;
      memory[gained] += change.gained;
      const drifts = deposit.insulation.map((it, i) => Math.log(it / memory[solvedFor + i]));
      // Freshly stirred ice is not yet what the temperatures should be found for.
      const isFresh = stirring > 0 && change.time < left;
      if (drifts.some((it) => (isFresh ? it : Math.abs(it)) > plan.drift)) memory[solvedFor] = 0;
    }
  }

  beginStep(): void {
    this.memory[elapsed] = this.memory[stirs] = 0;
    const { isSteady, clock, held } = this.plan;
    if (!isSteady && clock.groupOf(this.cursor[0], held)[0] === this.cursor[0]) this.memory[solvedFor] = 0;
  }

  /** The result's variables at this moment. */
  observe(): Record<string, number[]> {
    const { deposit, plan } = this;
    const { density } = iceOn(plan.place.body);
    return {
      ice_table_depth: [deposit.table],
      massive_ice_depth: [deposit.massiveTable],
      ice_mass: [density * deposit.volume],
      water_gained: [density * this.memory[gained]],
      surface_temperature_mean: [this.climate.meanTemperature[0]],
      ice_fraction: plan.depths.map((z) => deposit.fractionBetween(z, z + 1e-6)),
    };
  }

  private forcing(): Forcing {
    const { climate, plan } = this;
    const { body, site, ice } = plan.place;
    const uniform = ice.diffusivity ?? (body?.atmosphere ? vapourDiffusivityAt(body, site) : undefined);
    const temperature = (z: number) => interpolate(climate.depths, climate.meanTemperature, z);
    return {
      air: climate.surfaceVapour[0],
      saturation: saturationIn(climate),
      diffusivity: (z) => uniform ?? knudsenDiffusivity(temperature(z), plan.porosity, ice.grainRadius, ice.tortuosity),
      iceDensity: iceOn(body).density,
    };
  }
}
