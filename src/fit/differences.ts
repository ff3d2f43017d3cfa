/**
 * Jacobians by finite differences. A model's output jumps a little wherever its grid or step changes, so each step is
 * sized to move the output by a few tolerances. Central differences run along the principal axes: a weak combination
 * of parameters then gets a long step of its own, and is not the small difference of two noisy columns.
 */
import { inverse, Matrix } from "ml-matrix";
import { type Jacobian, type LinearModel, moved, type Point, sensitivity } from "./linear-model.ts";

/** The model's predictions at a point, or why there are none. */
export type Answer = Float64Array | string;

export const steps = { first: 0.01, shortest: 1e-6, longest: 0.1 };
const wantedChange = 3;
/** A parameter this near a bound is differenced by itself. */
const margin = 0.02;

export interface Stencil {
  /** Pairs, of which the second is the centre itself in a forward difference. */
  pairs: [Point, Point][];
  /** The points to evaluate. */
  points: Point[];
}

function stepAlong(direction: Point, jacobian: Jacobian | undefined, tolerances: Float64Array): number {
  if (!jacobian) return steps.first;
  return Math.min(Math.max(wantedChange / sensitivity(jacobian, direction, tolerances), steps.shortest), steps.longest);
}

/** With `model`, the differences are central. */
export function stencilAround(
  centre: Point,
  tolerances: Float64Array,
  jacobian?: Jacobian,
  model?: LinearModel,
): Stencil {
  const room = centre.map((it) => Math.min(it, 1 - it));
  const isInside = (j: number) => model !== undefined && room[j] > margin;
  const alone = [...centre.keys()]
    .filter((j) => !isInside(j))
    .map((j): [Point, Point] => {
      const direction = centre.map((_, k) => Number(j === k) * (centre[j] > 0.5 ? -1 : 1));
      const length = stepAlong(direction, jacobian, tolerances) / 2;
      return [moved(centre, direction, length), model && room[j] > 0 ? moved(centre, direction, -length) : centre];
    });
  const together = (model?.axes(isInside) ?? []).map(({ direction }): [Point, Point] => {
    const fits = direction.map((it, j) => (it === 0 ? Infinity : room[j] / Math.abs(it)));
    const length = Math.min(stepAlong(direction, jacobian, tolerances), ...fits);
    return [moved(centre, direction, length), moved(centre, direction, -length)];
  });
  const pairs = [...alone, ...together];
  return { pairs, points: pairs.flat().filter((it) => it !== centre) };
}

/** A point that failed is replaced by the centre. Where both did, that direction has no effect. */
export function jacobianFrom(
  { pairs, points }: Stencil,
  answers: Answer[],
  centre: Point,
  predicted: Float64Array,
): Jacobian {
  const ends = pairs.map((pair) =>
    pair.map((point) => {
      const answer = answers[points.indexOf(point)];
      return answer instanceof Float64Array ? { point, answer } : { point: centre, answer: predicted };
    }),
  );
  const spans = ends.map(([a, b], k) => {
    const [from, to] = a.point === b.point ? pairs[k] : [a.point, b.point];
    return from.map((it, j) => it - to[j]);
  });
  const weights = inverse(new Matrix(spans));
  return centre.map((_, j) => {
    const column = new Float64Array(predicted.length);
    for (const [k, [a, b]] of ends.entries()) {
      const weight = weights.get(j, k);
      for (let i = 0; i < column.length; i++) column[i] += weight * (a.answer[i] - b.answer[i]);
    }
    return column;
  });
}
