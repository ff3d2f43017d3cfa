/** A run of one member by TR-BDF2, with each stage solved by conjugate gradients. shaders/grid/lanes/controlled.wgsl takes the same steps. */
import type { BatchState } from "../../../contract/model.ts";
import { grain } from "../../../scene/forcing/search.ts";
import type { Clock } from "../clock.ts";
import type { Equation } from "../device/equation.ts";
import type { Field } from "../device/lattice.ts";
import type { GridPlan } from "../plan.ts";
import { mostRounds, paceOf } from "../schemes/tr-bdf2.ts";
import type { Spans } from "../spans.ts";
import { Gradients } from "./gradients.ts";
import { glances, Recorder } from "./recorder.ts";
import type { Run, Trial } from "./run.ts";

const kernel = { shader: "stage" };
const parts = { opening: 0, filter: 3, tally: 4 };
const [d, w] = [1 - Math.SQRT1_2, Math.SQRT2 / 4];
const maxIterations = 100;
/** A solve ends once its error is these shares of a step's, and of what it was. */
const solved = { ofAllowed: 1, ofFirst: 0.2 };
/** In updates of a stencil. */
const costOfStep = { cell: 400, fixed: 2e6 };

export class Implicit implements Run {
  readonly outcomes;
  readonly pieces;
  private readonly equation: Equation<GridPlan>;
  private readonly clock: Clock;
  private readonly spans: Spans;
  private readonly pace: ReturnType<typeof paceOf>;
  private readonly recorder: Recorder;
  private readonly gradients: Gradients;
  /** `trend` is the last step's change for each second. */
  private readonly fields: Record<"guess" | "middle" | "heat" | "trend", Field>;
  private readonly cursor = {
    span: 0,
    done: 0,
    step: Infinity,
    recorded: 0,
    taken: 0,
    stalled: 0,
    size: 0,
    peak: 0,
    glanced: 0,
  };
  /** The step that the coarse levels were made for. */
  private coarsened = 0;

  constructor(equation: Equation<GridPlan>, trial: Trial, clock: Clock, spans: Spans) {
    const [guess, , middle, direction, heat, trend] = [0, 1, 2, 3, 4, 5].map((it) => equation.work(it));
    this.equation = equation;
    this.clock = clock;
    this.spans = spans;
    this.pace = paceOf(equation.plan, trial.steps, equation.queue.device.precision);
    this.recorder = new Recorder(equation, trial, clock);
    ({ outcomes: this.outcomes, pieces: this.pieces } = this.recorder);
    this.gradients = new Gradients(equation, direction);
    this.fields = { guess, middle, heat, trend };
  }

  get time(): number {
    return this.spans.edges[this.cursor.span] + this.cursor.done;
  }

  async advance(): Promise<number> {
    const { equation, clock, cursor, recorder } = this;
    const { edges, table, width } = this.spans;
    const { state } = equation.fields;
    const cost = costOfStep.fixed + 2 * costOfStep.cell * equation.lattice.packing.slots;
    for (let spent = 0; spent < equation.queue.device.limits.updates; spent += cost) {
      if (cursor.span === edges.length - 1) {
        await recorder.finish(state, cursor.taken, cursor.stalled > 0);
        this.gradients.release();
        return 1;
      }
      const length = table[cursor.span * width];
      if (cursor.done < length && !cursor.stalled) await this.attempt(length);
      if (cursor.done < length && !cursor.stalled) continue;
      if (table[cursor.span * width + 1]) {
        const [observation] = await recorder.observe(this.within(length), state, cursor.recorded);
        recorder.record(cursor.recorded++, 0, observation);
      }
      [cursor.span, cursor.done] = [cursor.span + 1, 0];
    }
    return Math.min((this.time - clock.start) / clock.duration, 0.999);
  }

  async save(): Promise<BatchState> {
    const cursor = Float64Array.from(Object.values(this.cursor));
    return { cursor, ...(await this.equation.save()), ...this.recorder.save() };
  }

  restore(state: BatchState): void {
    Object.assign(this.cursor, Object.fromEntries(Object.keys(this.cursor).map((it, i) => [it, state.cursor[i]])));
    this.equation.restore(state);
    this.recorder.restore(state);
  }

  /** A time in the present span, kept off the jumps at its ends. */
  private within(elapsed: number): number {
    const { edges } = this.spans;
    const [from, to] = [edges[this.cursor.span], edges[this.cursor.span + 1]];
    const inset = Math.min(4 * grain(Math.max(-from, to), [edges[0], edges[edges.length - 1]]), (to - from) / 2);
    return Math.min(Math.max(from + elapsed, from + inset), to - inset);
  }

  private allowed(size: number): number {
    const { share, range, rounding } = this.pace;
    return share * Math.max(range, size, 0.01 * this.cursor.peak) + rounding;
  }

  private async largest(field: Field): Promise<number> {
    return (await this.equation.algebra.largest(field, field, 1, 0))[0];
  }

  private queue(part: number, step: number, weight = 0): void {
    this.equation.lattice.each(kernel, { part, heat: this.fields.heat, rate: 1 / (d * step), weight }, []);
  }

  /** Improves the guess, and returns how far out it was. That is infinite if the iteration fails. */
  private async correct(damping: number): Promise<number> {
    const { gradients, fields, equation } = this;
    const { rhs, solution } = gradients.fields;
    if (damping < 1) equation.algebra.sum(rhs, [damping, rhs]);
    gradients.cycle();
    const first = await this.largest(solution);
    const allowed = this.allowed(Math.max(this.cursor.size, first));
    const enough = Math.max(Math.min(solved.ofAllowed * allowed, solved.ofFirst * first), 1e-3 * allowed);
    let products: number[] | undefined;
    for (let [left, count] = [first, 0]; !(left <= enough); left = await this.largest(solution)) {
      if (count++ === maxIterations) return Infinity;
      products = await gradients.turn(products);
      await gradients.descend(fields.guess, products);
    }
    equation.algebra.sum(fields.guess, [1, fields.guess], [1, solution]);
    return first / damping;
  }

  private async solveStage(stage: number, time: number, step: number): Promise<boolean> {
    const { equation, gradients } = this;
    const { physics } = equation.plan;
    for (let round = 0; round < mostRounds; round++) {
      equation.refresh(time, this.fields.guess);
      this.queue(stage, step);
      if (!physics.settled || step !== this.coarsened) gradients.coarsen(physics.varying || !this.coarsened);
      this.coarsened = step;
      const change = await this.correct(round > 3 ? 0.6 : 1);
      if (change === Infinity) return false;
      if (!physics.nonlinear || change <= 0.3 * this.allowed(Math.max(this.cursor.size, change))) {
        this.queue(parts.tally, step, stage === 1 ? w : d);
        return true;
      }
    }
    return false;
  }

  /** Leaves the step's end in the guess, and returns its error and size. */
  private async propose(step: number): Promise<[error: number, size: number]> {
    const { equation, gradients } = this;
    const { algebra } = equation;
    const { state } = equation.fields;
    const { guess, middle, trend } = this.fields;
    const { done } = this.cursor;
    equation.fastestGrowth = 1 / step;
    equation.judge(this.within(done), state);
    equation.refresh(this.within(done), state);
    this.queue(parts.opening, step);
    algebra.sum(guess, [1, state], [2 * d * step, trend]);
    if (!(await this.solveStage(1, this.within(done + 2 * d * step), step))) return [Infinity, 0];
    algebra.sum(middle, [1, guess], [-1, state]);
    algebra.sum(guess, [1, state], [1 / (2 * d), middle]);
    if (!(await this.solveStage(2, this.within(done + step), step))) return [Infinity, 0];
    const size = await this.largest(guess);
    if (this.pace.even) return [0, size];
    this.queue(parts.filter, step);
    gradients.cycle();
    return [(await this.largest(gradients.fields.solution)) / this.allowed(size), size];
  }

  private async attempt(length: number): Promise<void> {
    const { equation, cursor, clock } = this;
    const { algebra, plan } = equation;
    const { state, supplied } = equation.fields;
    const { guess, heat, trend } = this.fields;
    const { even, most, fewest } = this.pace;
    const [shortest, longest] = [even || length / most, even || length / Math.max(fewest, 1)];
    const wanted = Math.max(Math.min(cursor.step, longest), plan.physics.nonlinear ? 0 : shortest);
    const pieces = Math.max(Math.ceil((length - cursor.done) / wanted - 0.01), 1);
    const step = (length - cursor.done) / pieces;
    const [error, size] = await this.propose(step);

    const isSound = error < Infinity && size < 1e14;
    const next = Math.max(step * Math.min(Math.max(0.85 / Math.cbrt(error), 0.2), 5), Math.min(shortest, 5 * step));
    // A step that was cut short to end its span says little about the next.
    cursor.step = !isSound ? step / 4 : error < 0.1 ? Math.max(next, cursor.step) : next;
    cursor.stalled = Number(cursor.step < 1e-12 * length || size > 1e12 || !(isSound || plan.physics.nonlinear));
    if (!isSound || (error > 1 && Math.min(step, wanted) > shortest)) return;
    algebra.sum(trend, [1 / step, guess], [-1 / step, state]);
    algebra.sum(state, [1, guess]);
    algebra.sum(supplied, [1, supplied], [step, heat]);
    cursor.done = pieces === 1 ? length : cursor.done + step;
    Object.assign(cursor, { size, peak: Math.max(size, cursor.peak), taken: cursor.taken + 1 });
    const glanced = Math.floor((glances * (this.time - clock.start)) / clock.duration);
    if (plan.physics.changing && glanced > cursor.glanced) await this.recorder.glance(this.within(cursor.done), state);
    cursor.glanced = glanced;
  }
}
