/**
 * One fit: a space-filling search, then Levenberg-Marquardt from its best points. It is written as an inquiry, which
 * yields the points that it wants and gets their answers back, so that the points of many fits can run as one batch.
 */
import { type Answer, jacobianFrom, stencilAround, steps } from "./differences.ts";
import type { Evidence } from "./evidence.ts";
import {
  type Jacobian,
  LinearModel,
  moved,
  type Point,
  type PrincipalAxis,
  promiseOf,
  sensitivity,
  stepWithin,
} from "./linear-model.ts";

export type Inquiry<T> = Generator<Point[], T, Answer[]>;

export interface Solution {
  point: Point;
  predicted: Float64Array;
  jacobian: Jacobian;
  hasConverged: boolean;
}

export const mostRounds = 80;
const firstRadius = 0.25;
/** Falls of χ². Below the first, differences become central. Below the second, the optimum is a tenth of an error away. */
const promises = { close: 0.25, done: 0.01 };
/** Starts lie at least this far apart. */
const apart = 0.25;

/** Runs inquiries side by side. */
export function* together<T>(inquiries: Inquiry<T>[], onRound?: (unfinished: number[]) => void): Inquiry<T[]> {
  const states = inquiries.map((it) => it.next());
  for (;;) {
    const wishes = states.flatMap((state, i) => (state.done ? [] : [{ i, points: state.value }]));
    if (wishes.length === 0) return states.map((it) => it.value as T);
    onRound?.(wishes.flatMap(({ i, points }) => points.map(() => i)));
    const answers = yield wishes.flatMap((it) => it.points);
    let next = 0;
    for (const { i, points } of wishes) {
      states[i] = inquiries[i].next(answers.slice(next, next + points.length));
      next += points.length;
    }
  }
}

/** Roberts's additive recurrence, which fills a cube evenly however many of its points are taken. */
function spaceFilling(count: number, dimensions: number): Point[] {
  let ratio = 2;
  for (let i = 0; i < 60; i++) ratio = (1 + ratio) ** (1 / (dimensions + 1));
  return Array.from({ length: count }, (_, i) =>
    Array.from({ length: dimensions }, (_, j) => (0.5 + (i + 1) / ratio ** (j + 1)) % 1),
  );
}

/** An axis along which the longest step moves no prediction by a fifth of a tolerance shows only the model's noise. */
export function isResolved({ direction }: PrincipalAxis, jacobian: Jacobian, { tolerances }: Evidence): boolean {
  return steps.longest * sensitivity(jacobian, direction, tolerances) > 0.2;
}

function* descend(evidence: Evidence, start: Point, known: Float64Array): Inquiry<Solution> {
  const { measured, tolerances } = evidence;
  const first = stencilAround(start, tolerances);
  let best = { point: start, predicted: known, jacobian: jacobianFrom(first, yield first.points, start, known) };
  let [radius, refusals, isCentral] = [firstRadius, 0, false];
  for (let round = 0; round < mostRounds; round++) {
    const { point, predicted, jacobian } = best;
    const sigmas = evidence.sigmasFor(predicted);
    const chiSquare = evidence.chiSquare(predicted, sigmas);
    const model = new LinearModel(
      jacobian,
      measured.map((it, i) => it - predicted[i]),
      sigmas,
    );
    const axes = model.axesFrom(point).filter((it) => !isCentral || isResolved(it, jacobian, evidence));
    const promise = promiseOf(axes);
    const isStalled = refusals >= (promise < 1 ? 1 : 4);
    const isLast = isCentral && (promise < promises.done || isStalled);
    const step = stepWithin(axes, isLast && promise < 1 ? firstRadius : radius, point.length);
    const rise = (answer: Answer) =>
      typeof answer === "string" ? Infinity : evidence.chiSquare(answer, sigmas) - chiSquare;
    if (isLast) {
      // So near the optimum, the slope is a better guide than χ² itself, which the model's noise roughens.
      const [answer] = yield [moved(point, step)];
      const last = rise(answer) < (promise < 1 ? 1 : 0) && {
        point: moved(point, step),
        predicted: answer as Float64Array,
      };
      return { ...best, ...last, hasConverged: true };
    }

    const goesCentral: boolean = isCentral || isStalled || promise < Math.max(promises.close, chiSquare / 20);
    const candidate = isStalled ? point : moved(point, step);
    const stencil = stencilAround(candidate, tolerances, jacobian, goesCentral ? model : undefined);
    const answers = yield isStalled ? stencil.points : [...stencil.points, candidate];
    const answer = isStalled ? predicted : answers[stencil.points.length];
    if (isStalled || rise(answer) < 0) {
      const reached = answer as Float64Array;
      best = { point: candidate, predicted: reached, jacobian: jacobianFrom(stencil, answers, candidate, reached) };
      [radius, refusals, isCentral] = [isStalled ? firstRadius : Math.min(2 * radius, 2 * firstRadius), 0, goesCentral];
    } else [radius, refusals] = [Math.hypot(...step) / 4, refusals + 1];
  }
  return { ...best, hasConverged: false };
}

/** The solutions found, the best first, or why the model gave nothing. */
export function* minimise(
  evidence: Evidence,
  guess: Point,
  search: number,
  starts: number,
): Inquiry<Solution[] | string> {
  const points = [guess, ...spaceFilling(search, guess.length)];
  const answers = yield points;
  const ranked = answers
    .flatMap((answer, i) =>
      typeof answer === "string" ? [] : { point: points[i], answer, misfit: evidence.misfit(answer) },
    )
    .sort((a, b) => a.misfit - b.misfit);
  if (ranked.length === 0) return answers[0] as string;
  const chosen: typeof ranked = [];
  for (const trial of ranked) {
    const isNew = chosen.every(({ point }) => Math.hypot(...point.map((it, j) => it - trial.point[j])) > apart);
    if (isNew && chosen.length < starts) chosen.push(trial);
  }
  const solutions = yield* together(chosen.map((it) => descend(evidence, it.point, it.answer)));
  return solutions.sort((a, b) => evidence.misfit(a.predicted) - evidence.misfit(b.predicted));
}
