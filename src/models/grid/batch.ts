/** Runs the studies of a batch. Members that want the same trial at the same time share one run. */

import type { Batch, BatchOutput, BatchState, Piece } from "../../contract/model.ts";
import type { Device } from "../../device/device.ts";
import type { Equation } from "./device/equation.ts";
import { type Finding, failureOf, valuesOf } from "./finding.ts";
import { resample } from "./observe/resampling.ts";
import type { GridPlan } from "./plan.ts";
import { layoutOf } from "./results.ts";
import { type Outcome, type Run, type Trial, underPrefix, withPrefix } from "./runs/run.ts";
import { canReuse, roomFor, startRun } from "./runs/start.ts";
import { type Study, study } from "./study.ts";

/** One member's study, and all that it has been told. */
class Inquiry {
  readonly history: Outcome[] = [];
  next: IteratorResult<Trial, Finding>;
  private readonly study: Study<Finding>;

  constructor(plan: GridPlan) {
    this.study = study(plan);
    this.next = this.study.next();
  }

  tell(outcome: Outcome): void {
    // Only the latest field can still be accepted.
    if (outcome.temperature?.length) for (const earlier of this.history) delete earlier.temperature;
    this.history.push(outcome);
    this.next = this.study.next(outcome);
  }
}

export class GridBatch implements Batch {
  private readonly plans: GridPlan[];
  private readonly device: Device;
  private inquiries: Inquiry[];
  private running: { run: Run; members: number[] } | undefined;
  /** What is on the device. It outlasts its run, in case the next can use it. */
  private loaded: { equation: Equation<GridPlan>; trial: Trial } | undefined;
  /** The state of a run that a checkpoint interrupted. */
  private interrupted: BatchState | undefined;
  private pieces: Piece[] = [];

  constructor(plans: GridPlan[], device: Device) {
    this.plans = plans;
    this.device = device;
    this.inquiries = plans.map((it) => new Inquiry(it));
  }

  async advance(): Promise<number> {
    this.running ??= await this.startNext();
    if (!this.running) return 1;
    const { run, members } = this.running;
    const share = await run.advance();
    this.pieces.push(...run.pieces.splice(0).map((it) => ({ ...it, member: members[it.member] })));
    if (share < 1) return this.progress(members, share);
    this.running = undefined;
    for (const [i, member] of members.entries()) this.inquiries[member].tell(run.outcomes[i]);
    if (this.inquiries.some((it) => !it.next.done)) return this.progress([], 0);
    this.release();
    for (const [member, { outcome }] of this.findings.entries())
      if (outcome.temperature)
        this.pieces.push({ variable: "temperature", member, offset: 0, values: outcome.temperature });
    return 1;
  }

  async preview() {
    const { running, loaded } = this;
    const { points } = this.plans[0].outputs;
    if (!loaded || loaded.trial.unit !== undefined || !points || running?.members[0] !== 0) return undefined;
    const { equation } = loaded;
    const [{ body, plan }] = equation.members;
    const values = new Float32Array(points.reduce((count, it) => count * it.length, 1));
    resample(body, await equation.temperatures(equation.fields.state, 0), points, plan.reference, values);
    return { variable: "temperature", time: running.run.time, values };
  }

  takePieces(): Piece[] {
    return this.pieces.splice(0).filter((it) => it.values.length > 0);
  }

  async collect(): Promise<BatchOutput> {
    const { plans, findings } = this;
    const failures = new Map<number, string>();
    for (const [member, finding] of findings.entries()) {
      const failure = failureOf(finding, plans[member]);
      if (failure) failures.set(member, failure);
    }
    const all = findings.map((it, member) => valuesOf(it, plans[member]));
    const names = Object.keys(layoutOf(plans[0]).variables).filter((it) => it !== "temperature");
    const joined = (name: string) => {
      const each = Math.max(...all.map((it) => it[name].length));
      const values = new Float64Array(each * all.length);
      for (const [member, own] of all.entries()) values.set(own[name], member * each);
      return values;
    };
    const values = Object.fromEntries(names.map((it) => [it, joined(it)]));
    return { values, failures, warnings: findings.flatMap((it) => it.warnings) };
  }

  async save(): Promise<BatchState> {
    const state = withPrefix("run", (await this.running?.run.save()) ?? this.interrupted ?? {});
    for (const [member, { history }] of this.inquiries.entries()) {
      for (const [i, outcome] of history.entries()) Object.assign(state, withPrefix(`${member}.${i}`, outcome));
    }
    return state;
  }

  restore(state: BatchState): void {
    const histories = this.plans.map((): Outcome[] => []);
    for (const [key, values] of Object.entries(state)) {
      const [member, position, name] = key.split(".");
      if (member === "run") continue;
      const history = histories[Number(member)];
      history[Number(position)] = { ...history[Number(position)], [name]: values as Outcome[string] };
    }
    this.release();
    this.inquiries = this.plans.map((it) => new Inquiry(it));
    for (const [member, history] of histories.entries()) for (const it of history) this.inquiries[member].tell(it);
    this.interrupted = state["run.cursor"] && underPrefix("run", state);
  }

  release(): void {
    this.loaded?.equation.queue.release();
    this.loaded = this.running = undefined;
  }

  private get findings(): Finding[] {
    return this.inquiries.flatMap(({ next }) => (next.done ? [next.value] : []));
  }

  /** The coarsest trial goes first, so that members which lag catch up with the rest. */
  private async startNext(): Promise<GridBatch["running"]> {
    const wishes = this.inquiries.flatMap(({ next }, member) => (next.done ? [] : [{ member, trial: next.value }]));
    const [first] = wishes.toSorted(({ trial: a }, { trial: b }) => a.level - b.level || a.steps - b.steps);
    if (!first) return undefined;
    const alike = wishes.filter((it) => JSON.stringify(it.trial) === JSON.stringify(first.trial));
    const members = alike.slice(0, roomFor(this.plans[first.member], first.trial, this.device)).map((it) => it.member);
    const plans = members.map((it) => this.plans[it]);
    if (this.loaded && !canReuse(this.loaded.equation, this.loaded.trial, plans, first.trial)) this.release();
    const [run, equation] = await startRun(plans, first.trial, this.device, this.loaded?.equation);
    this.loaded = { equation, trial: first.trial };
    if (this.interrupted) run.restore(this.interrupted);
    this.interrupted = undefined;
    return { run, members };
  }

  /** Where the number of trials is not known ahead, the share approaches 1 as they go by. */
  private progress(running: number[], share: number): number {
    const [{ isMeshGiven, clock, config }] = this.plans;
    const expected = !isMeshGiven || (clock && !clock.steps) ? Infinity : clock && config.numerics.check ? 2 : 1;
    // The last of a known number is the longest.
    const after = (trials: number) => (expected < Infinity ? (trials / expected) ** expected : 1 - 0.75 ** trials);
    const active = new Set(running);
    const shares = this.inquiries.map(({ next, history }, i) =>
      next.done ? 1 : after(history.length + (active.has(i) ? share : 0)),
    );
    return Math.min(shares.reduce((a, b) => a + b) / shares.length, 0.999);
  }
}
