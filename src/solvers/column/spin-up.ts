/**
 * Finds each member's periodic state without waiting for the deep ground to relax.
 *
 * A cycle of length P that changes the temperatures by r has stored heat at the mean rate C r / P. In the periodic
 * state that heat leaves by the surface instead, so the ground will be warmer by the steady response to it. That
 * response, added to r, estimates the distance to the periodic state within a factor of 1.3 for every mode of a
 * linear ground. Anderson acceleration removes most of what it leaves.
 */

import { stefanBoltzmann } from "../../constants.ts";
import type { RealArray } from "../../device/device.ts";
import { Fields } from "../../device/records.ts";
import { Anderson } from "../../numerics/anderson.ts";
import { evaluate } from "../../scene/expression/expression.ts";
import { show } from "../../scene/problem.ts";
import { setTemperature } from "./members.ts";
import type { ColumnPlan } from "./plan.ts";
import type { Records } from "./records.ts";

/** A member's part of the memory: these, then the cycle's starting temperatures, then Anderson's history. */
const [cycles, distance, header] = [0, 1, 2];
/** The long steps of the first stage are not worth converging further than this many tolerances. */
const firstStageSlack = 2;
const firstStageCycles = 60;
/** No jump changes a temperature by more than this share of it, or of 1 K. */
const largestJump = 0.3;

export class SpinUp {
  readonly memory: Float64Array;
  private readonly plans: ColumnPlan[];
  private readonly records: Records;
  private readonly stride: number;
  private readonly coupled: boolean;
  private readonly size: number;
  private readonly each: number;
  private readonly image: Float64Array;
  private readonly residual: Float64Array;
  private readonly slack: Float64Array;

  /** Members that warm one another are `coupled`. Each one's map then changes from cycle to cycle, so no history is kept. */
  constructor(plans: ColumnPlan[], records: Records, stride: number, state: RealArray, coupled = false) {
    this.coupled = coupled;
    this.plans = plans;
    this.records = records;
    this.stride = stride;
    this.size = records.nodes * records.columns;
    this.each = header + this.size + (coupled ? 0 : Anderson.memoryLength(this.size));
    this.memory = new Float64Array(this.each * plans.length);
    [this.image, this.residual, this.slack] = [0, 1, 2].map(() => new Float64Array(this.size));
    for (const member of plans.keys()) this.noteStart(new Fields(state, stride, member), member);
  }

  /** Judges the cycle just run, freezes the members that are done and moves the others on. Returns how many go on. */
  afterCycle(state: RealArray, isFirstStage: boolean): number {
    const { frozen } = this.records.state.offsets;
    let running = 0;
    for (const [member, { setup, config }] of this.plans.entries()) {
      const fields = new Fields(state, this.stride, member);
      if (fields.get(frozen)) continue;
      const own = this.memory.subarray(member * this.each, (member + 1) * this.each);
      own[distance] = this.estimateDistance(fields, member);
      own[cycles]++;
      const isNear = !(own[distance] > setup.settled * (isFirstStage ? firstStageSlack : 1));
      const isDone =
        isNear || own[cycles] >= Math.min(config.numerics.maxCycles, isFirstStage ? firstStageCycles : Infinity);
      if (!isDone || isFirstStage) this.jump(fields, member);
      if (isDone) fields.set(frozen, 1);
      else running++;
    }
    return running;
  }

  /** Moves every member on, since none that is coupled may stop before the rest. Returns the largest distance left, K. */
  afterCoupledCycle(state: RealArray): number {
    let largest = 0;
    for (const member of this.plans.keys()) {
      const fields = new Fields(state, this.stride, member);
      largest = Math.max(largest, this.estimateDistance(fields, member));
      this.jump(fields, member);
    }
    return largest;
  }

  /** Thaws every member for the stage with the full steps. */
  beginSecondStage(state: RealArray): void {
    const { frozen, clock } = this.records.state.offsets;
    for (const member of this.plans.keys()) {
      const fields = new Fields(state, this.stride, member);
      fields.set(frozen, 0);
      fields.set(clock, 0);
      this.memory[member * this.each + cycles] = 0;
      this.andersonOf(member).mapChanged();
    }
  }

  failureOf(member: number): string | undefined {
    const [count, left] = [cycles, distance].map((it) => this.memory[member * this.each + it]);
    if (!(left > this.plans[member].setup.settled)) return undefined;
    return `no periodic state was found in ${count} cycles; about ${show(left)} K remained. Raise numerics.maxCycles or numerics.tolerance.`;
  }

  private andersonOf(member: number): Anderson {
    return new Anderson(
      this.memory.subarray(member * this.each + header + this.size, (member + 1) * this.each),
      this.size,
    );
  }

  private temperatureAt(fields: Fields, node: number): number {
    const { base, deviation } = this.records.state.offsets;
    return fields.get(base + node) + fields.get(deviation + node);
  }

  private noteStart(fields: Fields, member: number): void {
    for (let i = 0; i < this.size; i++) this.memory[member * this.each + header + i] = this.temperatureAt(fields, i);
  }

  /** Leaves the estimated periodic state in `image`, and its difference from the cycle's start in `residual`. */
  private estimateDistance(fields: Fields, member: number): number {
    const { image, residual, memory, size } = this;
    const start = member * this.each + header;
    for (let i = 0; i < size; i++) {
      image[i] = this.temperatureAt(fields, i);
      residual[i] = image[i] - memory[start + i];
    }
    for (let surface = 0; surface < size; surface += this.records.nodes)
      this.addSteadyResponse(fields, this.plans[member], surface);
    let largest = 0;
    for (let i = 0; i < size; i++) {
      residual[i] = image[i] - memory[start + i];
      largest = Math.max(largest, Math.abs(residual[i]));
    }
    return largest;
  }

  /** Solves the steady chain from the bottom up. `slack` is the conductance from each node to a fixed bottom. */
  private addSteadyResponse(
    fields: Fields,
    { setup, conditions, boundaries, scope }: ColumnPlan,
    surface: number,
  ): void {
    const { image, residual: flow, slack } = this;
    const { capacity, conductance, frost, mostFrost } = this.records.state.offsets;
    const last = surface + this.records.nodes - 1;
    const deepest = conditions.FIXED_BOTTOM ? last - 1 : last;
    const radiating =
      4 * evaluate(boundaries.emissivity, scope) * stefanBoltzmann * image[surface + setup.meanNode] ** 3;

    for (let i = deepest; i >= surface; i--) {
      const below = fields.get(conductance + i);
      const passed = i < deepest ? below / (below + slack[i + 1]) : 0;
      slack[i] = i < deepest ? passed * slack[i + 1] : below;
      flow[i] = (fields.get(capacity + i) * flow[i]) / setup.span.duration + (i < deepest ? passed * flow[i + 1] : 0);
    }
    // Frost that is at its thickest as the cycle ends is frost that never clears, and it holds the surface.
    const mass = conditions.FROST ? fields.get(frost + surface / this.records.nodes) : 0;
    const isOwn = last === this.size - 1;
    const isHeld = conditions.FIXED_SURFACE || (isOwn && mass > 0 && mass >= fields.get(mostFrost));
    let response = isHeld ? 0 : flow[surface] / (radiating + slack[surface]);
    for (let i = surface; i <= deepest; i++) {
      if (i > surface)
        response =
          (flow[i] + fields.get(conductance + i - 1) * response) / (fields.get(conductance + i - 1) + slack[i]);
      image[i] += response;
    }
  }

  private jump(fields: Fields, member: number): void {
    const { image, residual, size } = this;
    const { state } = this.records;
    const anderson = this.coupled ? undefined : this.andersonOf(member);
    anderson?.accelerate(image, residual);
    let excess = 1;
    for (let i = 0; i < size; i++) {
      const now = this.temperatureAt(fields, i);
      excess = Math.max(excess, Math.abs(image[i] - now) / (largestJump * Math.max(Math.abs(now), 1)));
    }
    // So far out, the history says nothing about where the next cycle will be.
    if (excess > 1) anderson?.forget();
    for (let i = 0; i < size; i++) {
      const now = this.temperatureAt(fields, i);
      const shift = (image[i] - now) / excess;
      setTemperature(
        fields,
        state,
        i,
        now + shift,
        fields.get(state.offsets.base + i) + fields.get(state.offsets.previous + i) + shift,
      );
    }
    this.noteStart(fields, member);
  }
}
