/** Gathers the observations of a run in time, and works out its energy balance. */
import type { Piece } from "../../../contract/model.ts";
import { forEachCell } from "../body.ts";
import type { Equation } from "../device/equation.ts";
import type { Field } from "../device/lattice.ts";
import { type Observation, Observer } from "../observe/observer.ts";
import type { GridPlan } from "../plan.ts";
import type { Outcome, Trial } from "./run.ts";

const timesSampled = 8;

/** Between two observations. A position cannot be blended, so the later one stands. */
export function blend(early: Observation, late: Observation, share: number): Observation {
  const mixed = (name: string) =>
    name === "coldest_point" ? late[name] : late[name].map((it, i) => early[name][i] + share * (it - early[name][i]));
  return Object.fromEntries(Object.keys(late).map((name) => [name, mixed(name)]));
}

export class Recorder {
  readonly outcomes: Outcome[];
  readonly pieces: Piece[] = [];
  private readonly equation: Equation<GridPlan>;
  private readonly trial: Trial;
  private readonly observers: Observer[];
  private readonly times: number[];
  /** The outputs at which the field is sampled: the first after the start, the last, and some between. */
  private readonly sampled: number[];

  constructor(equation: Equation<GridPlan>, trial: Trial, times: number[], start: number) {
    this.equation = equation;
    this.trial = trial;
    this.times = times;
    this.observers = equation.members.map((it) => new Observer(it, trial.level));
    this.outcomes = equation.members.map(() => ({}));
    const first = Math.max(
      times.findIndex((it) => it > start),
      0,
    );
    const spread = (i: number) => first + Math.round((times.length - 1 - first) * (i / (timesSampled - 1)) ** 2);
    this.sampled = [...new Set(Array.from({ length: timesSampled }, (_, i) => spread(i)))];
  }

  /** `first` and `last` are the outputs that the observations may serve. */
  observe(time: number, field: Field, first: number, last = first): Promise<Observation[]> {
    const wanted = { field: this.trial.field !== "none", sample: this.sampled.some((it) => it >= first && it <= last) };
    return this.equation.observe(time, field, (snapshot, member) => this.observers[member].observe(snapshot, wanted));
  }

  /** Widens each member's range and largest flow by a look between the outputs. */
  async glance(time: number, field: Field): Promise<void> {
    const wanted = { field: false, sample: false };
    const seen = await this.equation.observe(time, field, (it, member) => this.observers[member].observe(it, wanted));
    for (const [member, { extremes, heat_flow }] of seen.entries()) {
      const [low, high, flow] = this.outcomes[member].between ?? [Infinity, -Infinity, 0];
      const most = Math.max(flow, ...heat_flow.map(Math.abs));
      this.outcomes[member].between = Float64Array.of(Math.min(low, extremes[0]), Math.max(high, extremes[1]), most);
    }
  }

  record(output: number, member: number, observation: Observation): void {
    const outcome = this.outcomes[member];
    for (const [name, values] of Object.entries(observation)) {
      const [position, count] =
        name === "sample" || name === "coarser"
          ? [this.sampled.indexOf(output), this.sampled.length]
          : [output, this.times.length];
      const offset = position * values.length;
      if (position < 0 || (name === "temperature" && values.length === 0)) continue;
      if (name === "temperature" && this.trial.field === "streamed") {
        this.pieces.push({ variable: name, member, offset, values });
        continue;
      }
      outcome[name] ??= new (values instanceof Float32Array ? Float32Array : Float64Array)(count * values.length);
      outcome[name].set(values, offset);
    }
  }

  /** Compares the heat stored in a field with the heat that came in. */
  async finish(field: Field, steps: number, stalled = false): Promise<void> {
    const { equation } = this;
    await equation.queue.flush();
    for (const [member, { plan, body }] of equation.members.entries()) {
      const final = await equation.temperatures(field, member);
      const supplied = plan.physics.exchange
        ? await equation.lattice.read(equation.fields.supplied, member)
        : undefined;
      let [unexplained, moved, total] = [0, 0, 0];
      forEachCell(body.topology.shape, (i, j, k, index) => {
        const capacity = body.capacity(i, j, k);
        if (capacity === 0) return;
        const stored = capacity * (final[index] - (body.initial(i, j, k) - plan.reference));
        total += capacity;
        unexplained += stored - (supplied?.[index] ?? 0);
        moved += (Math.abs(stored) + Math.abs(supplied?.[index] ?? 0)) / 2 + 1e-6 * plan.spread * capacity;
      });
      const singles = {
        count: steps,
        moved,
        capacity: total,
        imbalance: Math.abs(unexplained) / moved,
        stalled: Number(stalled),
      };
      for (const [name, value] of Object.entries(singles)) this.outcomes[member][name] = Float64Array.of(value);
    }
  }
}
