/** Reads values, peaks and crossings off a curve that is known at rising knots. */

/** The cubic through the four knots round a point, or a lower polynomial where there are fewer. */
export class Stencil {
  private readonly knots: ArrayLike<number>;
  private readonly weights: number[];
  private readonly scales: number[];
  private first = 0;
  private position = 0;

  constructor(knots: ArrayLike<number>) {
    this.knots = knots;
    this.weights = Array<number>(Math.min(4, knots.length)).fill(0);
    this.scales = this.weights.slice();
    this.settle(0);
  }

  /** Quickest when each point lies near the last. */
  moveTo(x: number): this {
    const { knots, weights } = this;
    const count = weights.length;
    const middle = count >> 1;
    let { first } = this;
    while (first + count < knots.length && knots[first + middle] < x) first++;
    while (first > 0 && knots[first + middle - 1] > x) first--;
    if (first !== this.first) this.settle(first);
    // Lagrange's weights: the product of the distances to the knots before, and then to those after.
    for (let i = 0, product = 1; i < count; product *= x - knots[first + i++]) weights[i] = product * this.scales[i];
    for (let i = count - 1, product = 1; i >= 0; product *= x - knots[first + i--]) weights[i] *= product;
    this.position = x;
    return this;
  }

  read(values: ArrayLike<number>, offset = 0, stride = 1): number {
    let sum = 0;
    for (let i = 0; i < this.weights.length; i++) sum += this.weights[i] * values[offset + (this.first + i) * stride];
    return sum;
  }

  /** Like `read`, but never beyond the two knots beside the point, so that a sharp front is drawn without overshoot. */
  readBounded(values: ArrayLike<number>, offset: number, stride: number): number {
    let knot = this.first;
    while (knot < this.knots.length - 2 && this.knots[knot + 1] < this.position) knot++;
    const [left, right] = [values[offset + knot * stride], values[offset + (knot + 1) * stride]];
    return Math.max(Math.min(left, right), Math.min(this.read(values, offset, stride), Math.max(left, right)));
  }

  /** For values that are themselves interpolated. */
  combine(valueAt: (knot: number) => number): number {
    return this.weights.reduce((sum, weight, i) => sum + weight * valueAt(this.first + i), 0);
  }

  private settle(first: number): void {
    const { knots, scales } = this;
    for (let i = 0; i < scales.length; i++) {
      let product = 1;
      for (let j = 0; j < scales.length; j++) if (j !== i) product *= knots[first + i] - knots[first + j];
      scales[i] = 1 / product;
    }
    this.first = first;
  }
}

export interface Peak {
  position: number;
  height: number;
  /** Where the curve is at half its height, before the peak and after it. NaN if it never is. */
  rise: number;
  fall: number;
  /** How far the curve stays within a hundredth of its swing from the top, and whether it then drops on both sides. */
  top: number;
  standsOut: boolean;
}

/** The point between two others at which `isBefore` stops holding. */
export function boundary(from: number, to: number, isBefore: (x: number) => boolean, bisections = 22): number {
  let [low, high] = [from, to];
  for (let i = 0; i < bisections; i++) {
    const middle = (low + high) / 2;
    if (isBefore(middle)) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The highest point. On a `continuous` curve it may lie between knots. */
export function peakOf(x: number[], y: number[], continuous: boolean): Peak {
  const stencil = new Stencil(x);
  const valueAt = (position: number) => stencil.moveTo(position).read(y);
  let top = 0;
  for (let i = 1; i < y.length; i++) if (y[i] > y[top]) top = i;
  let [position, height] = [x[top], y[top]];
  if (continuous && top > 0 && top < y.length - 1) {
    const nudge = 1e-3 * (x[top + 1] - x[top - 1]);
    position = boundary(x[top - 1], x[top + 1], (it) => valueAt(it + nudge) > valueAt(it - nudge));
    height = valueAt(position);
  }
  const crossing = (direction: number) => {
    let i = top;
    while (y[i] > height / 2) i += direction;
    return height > 0 && i in y ? boundary(x[i - direction], x[i], (it) => valueAt(it) > height / 2) : Number.NaN;
  };
  const level = height - 0.01 * y.reduce((most, it) => Math.max(most, Math.abs(it)), 0);
  let [first, last] = [top, top];
  while (y[first] >= level) first--;
  while (y[last] >= level) last++;
  const [from, to] = [Math.max(first, 0), Math.min(last, y.length - 1)];
  const standsOut = first >= 0 && last < y.length;
  return { position, height, rise: crossing(-1), fall: crossing(1), top: x[to] - x[from], standsOut };
}
