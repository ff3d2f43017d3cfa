/**
 * The steady state. Each round linearises the problem about the present field, and solves for a correction by
 * conjugate gradients. That is Newton's method for radiation and reactions, and it also makes up for f32's rounding.
 */

import type { BatchState, Piece } from "../../../contract/model.ts";
import { goldenShare } from "../../../numerics/golden.ts";
import { type Body, cellAt, cellCount, directionsOf, widthsOf } from "../body.ts";
import type { Equation, Snapshot } from "../device/equation.ts";
import { Observer } from "../observe/observer.ts";
import type { GridPlan } from "../plan.ts";
import { applying, Multigrid } from "./multigrid.ts";
import type { Outcome, Run, Trial } from "./run.ts";

const maxRounds = 100;
const maxIterations = 500;
/** Each round reduces the error's energy norm by this factor. */
const reduction = { linear: 1e-4, nonlinear: 1e-2 };
/** A member has settled when a round changes it by this share of what its accuracy allows. */
const settledShare = 0.03;
const balancing = { shader: "residual" };

/** Where each member's iteration stands. `product` is r · z, and it is 0 once the round has ended for that member. */
interface Progress {
  product: number;
  target: number;
  iterations: number;
  settled: number;
}

/** A network has no lengths, so its cells count as thin along the axes where the links are strong. */
function widthsFor(body: Body, isNetwork: boolean): number[][] {
  const { shape } = body.topology;
  const directions = directionsOf(body.topology).filter((it) => !it.wraps);
  return body.edges.map((edges, axis) => {
    if (!isNetwork || !directions[axis]) return [...widthsOf(edges)];
    const conductance = body.conductance(directions[axis]);
    const some = Array.from({ length: 512 }, (_, i) =>
      conductance(...cellAt(shape, Math.floor(goldenShare(i) * cellCount(shape)))),
    );
    const logs = some.filter((it) => it > 0).map(Math.log);
    return new Array<number>(shape[axis]).fill(Math.exp(-logs.reduce((a, b) => a + b, 0) / (2 * logs.length || 1)));
  });
}

export class Steady implements Run {
  readonly time = 0;
  readonly outcomes: Outcome[] = [];
  readonly pieces: Piece[] = [];
  private readonly equation: Equation<GridPlan>;
  private readonly trial: Trial;
  private readonly multigrid: Multigrid;
  private members: Progress[];
  private rounds = 0;
  /** Within this round. */
  private iterations = 0;

  constructor(equation: Equation<GridPlan>, trial: Trial) {
    const [{ plan, body }] = equation.members;
    this.equation = equation;
    this.trial = trial;
    this.multigrid = new Multigrid(equation, widthsFor(body, !plan.mesh));
    this.members = equation.members.map(() => ({ product: 0, target: 0, iterations: 0, settled: 0 }));
  }

  async advance(): Promise<number> {
    if (this.members.some((it) => it.product > 0) && this.iterations < maxIterations) await this.iterate();
    else {
      if (this.rounds > 0) await this.endRound();
      if (this.rounds === maxRounds || this.members.every((it) => it.settled)) return this.finish();
      await this.startRound();
    }
    return 0.99 * (1 - 0.93 ** Math.max(...this.members.map((it) => it.iterations)));
  }

  async save(): Promise<BatchState> {
    const members = Float64Array.from(this.members.flatMap(Object.values));
    return { cursor: Float64Array.of(this.rounds, this.iterations), members, ...(await this.equation.save()) };
  }

  restore(state: BatchState): void {
    [this.rounds, this.iterations] = state.cursor;
    this.members = this.members.map((_, i) => {
      const [product, target, iterations, settled] = state.members.subarray(4 * i);
      return { product, target, iterations, settled };
    });
    this.equation.restore(state);
    this.multigrid.coarsen();
  }

  private get fields() {
    const { rhs: residual, solution: preconditioned, spare: image } = this.multigrid.fields;
    return { residual, preconditioned, image, direction: this.equation.work(0), correction: this.equation.work(1) };
  }

  private async startRound(): Promise<void> {
    const { equation, multigrid } = this;
    const { algebra, lattice, plan } = equation;
    const { residual, preconditioned, direction, correction } = this.fields;
    equation.refresh(0, equation.fields.state);
    if (this.rounds++ === 0 || plan.physics.changing) multigrid.coarsen();
    lattice.each(balancing, { out: residual }, []);
    multigrid.cycle();
    algebra.sum(direction, [1, preconditioned]);
    algebra.sum(correction, [0, correction]);
    const products = await algebra.dot(residual, preconditioned);
    const factor = plan.physics.nonlinear ? reduction.nonlinear : reduction.linear;
    for (const [i, member] of this.members.entries())
      Object.assign(member, { product: member.settled ? 0 : products[i], target: factor ** 2 * products[i] });
    this.iterations = 0;
  }

  private async iterate(): Promise<void> {
    const { algebra, lattice, queue } = this.equation;
    const { residual, preconditioned, image, direction, correction } = this.fields;
    const { members } = this;
    // The image is -A p.
    lattice.each(applying, { x: direction, rhs: direction, out: image, weight: 0, kept: 1 }, []);
    const curvatures = await algebra.dot(direction, image);
    algebra.scaleBy(members.map(({ product }, i) => (product > 0 && curvatures[i] < 0 ? -product / curvatures[i] : 0)));
    algebra.addScaled(correction, correction, direction);
    algebra.addScaled(residual, residual, image);
    this.multigrid.cycle();
    const products = await algebra.dot(residual, preconditioned);
    algebra.scaleBy(members.map(({ product }, i) => (product > 0 ? products[i] / product : 0)));
    algebra.addScaled(direction, preconditioned, direction);
    await queue.flush();
    for (const [i, member] of members.entries()) {
      if (!(member.product > 0)) continue;
      member.iterations++;
      member.product = products[i] > member.target ? products[i] : 0;
    }
    this.iterations++;
  }

  private async endRound(): Promise<void> {
    const { algebra, fields, members, queue } = this.equation;
    const { correction } = this.fields;
    algebra.sum(fields.state, [1, fields.state], [1, correction]);
    const changes = await algebra.largest(correction, correction, 1, 0);
    const sizes = await algebra.largest(fields.state, correction, 1, 0);
    const rounding = queue.device.precision === "f32" ? 1e-6 : 1e-14;
    for (const [i, { plan }] of members.entries()) {
      const allowed =
        settledShare * plan.tolerance * sizes[i] + rounding * (plan.physics.nonlinear ? Math.abs(plan.reference) : 0);
      if (changes[i] <= Math.max(allowed, 1e-12 * plan.spread)) this.members[i].settled = 1;
    }
  }

  private async finish(): Promise<number> {
    const { equation } = this;
    const { lattice, fields } = equation;
    equation.refresh(0, fields.state);
    const wanted = { field: this.trial.field !== "none", sample: true };
    const snapshots = await equation.observe(0, fields.state, (it) => it);
    for (const [member, snapshot] of snapshots.entries()) {
      const [source, loss] = await Promise.all([fields.source, fields.loss].map((it) => lattice.read(it, member)));
      const { iterations, settled } = this.members[member];
      this.outcomes.push({
        ...new Observer(equation.members[member], this.trial.level).observe(snapshot, wanted),
        count: Float64Array.of(iterations),
        imbalance: Float64Array.of(imbalanceOf(snapshot, source, loss)),
        stalled: Float64Array.of(1 - settled),
      });
    }
    return 1;
  }
}

/** The net power from outside, as a share of all that enters and leaves. */
function imbalanceOf({ field, flow }: Snapshot, source: ArrayLike<number>, loss: ArrayLike<number>): number {
  const moved = flow.reduce((sum, it) => sum + Math.abs(it), 0);
  let [net, withinCells] = [0, 0];
  for (let i = 0; i < field.length; i++) {
    net += source[i] - loss[i] * field[i];
    withinCells += Math.abs(source[i] - loss[i] * field[i]) + 1e-5 * Math.abs(source[i]);
  }
  return Math.abs(net) / (Math.max(moved, withinCells) / 2) || 0;
}
