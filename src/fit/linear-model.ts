/** The quadratic model of χ² about a point in the unit cube, along the principal axes of its curvature. */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";

export type Point = number[];
/** For each parameter, the change of every prediction for a unit of its share. */
export type Jacobian = Float64Array[];

export interface PrincipalAxis {
  direction: Point;
  /** Along it, χ² changes by curvature t² - 2 pull t. */
  curvature: number;
  pull: number;
}

/** The bounds themselves say that a share is known to within about 1. */
export const priorCurvature = 1;

function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The point moved along a direction, and kept in the cube. */
export function moved(point: Point, direction: Point, distance = 1): Point {
  return point.map((it, j) => Math.min(Math.max(it + distance * direction[j], 0), 1));
}

/** The largest change of any prediction for a unit step along a direction, in the model's tolerances. */
export function sensitivity(jacobian: Jacobian, direction: Point, tolerances: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < tolerances.length; i++) {
    let change = 0;
    for (let j = 0; j < direction.length; j++) change += direction[j] * jacobian[j][i];
    largest = Math.max(largest, Math.abs(change) / tolerances[i]);
  }
  return largest;
}

export class LinearModel {
  private readonly normal: number[][];
  private readonly gradient: number[];

  constructor(jacobian: Jacobian, residuals: Float64Array, sigmas: Float64Array) {
    const weighted = jacobian.map((column) => column.map((it, i) => it / sigmas[i]));
    const scaled = residuals.map((it, i) => it / sigmas[i]);
    this.normal = weighted.map((a) => weighted.map((b) => dot(a, b)));
    this.gradient = weighted.map((it) => dot(it, scaled));
  }

  /** Among the parameters that `isFree` admits. */
  axes(isFree: (parameter: number) => boolean = () => true): PrincipalAxis[] {
    const free = [...this.gradient.keys()].filter(isFree);
    if (free.length === 0) return [];
    const part = new Matrix(free.map((j) => free.map((k) => this.normal[j][k])));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(part, { assumeSymmetric: true });
    return realEigenvalues.map((value, axis) => {
      const direction = this.gradient.map((_, j) =>
        free.includes(j) ? eigenvectorMatrix.get(free.indexOf(j), axis) : 0,
      );
      return { direction, curvature: Math.max(value, 0), pull: dot(direction, this.gradient) };
    });
  }

  /** Those along which a point can move: a parameter on a bound stays there while the data push it outward. */
  axesFrom(point: Point): PrincipalAxis[] {
    return this.axes((j) => !(point[j] <= 0 && this.gradient[j] < 0) && !(point[j] >= 1 && this.gradient[j] > 0));
  }
}

/** The fall of χ² that an undamped step promises. */
export function promiseOf(axes: PrincipalAxis[]): number {
  return axes.reduce((sum, it) => sum + it.pull ** 2 / (it.curvature + priorCurvature), 0);
}

/** Levenberg and Marquardt's step, with the least damping that keeps it within the radius (Moré 1978). */
export function stepWithin(axes: PrincipalAxis[], radius: number, parameters: number): Point {
  const lengths = (damping: number) => axes.map((it) => it.pull / (it.curvature + damping));
  let damping = priorCurvature;
  while (Math.hypot(...lengths(damping)) > radius) damping *= 1.3;
  return Array.from({ length: parameters }, (_, j) =>
    dot(
      lengths(damping),
      axes.map((it) => it.direction[j]),
    ),
  );
}
