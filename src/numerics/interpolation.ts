/** Interpolation in sorted tables. */

/** The i with knots[i] <= x < knots[i + 1], kept within the table's intervals. */
export function intervalOf(knots: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = knots.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (knots[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** Linear between knots and constant beyond them. A repeated knot is a jump. */
export function interpolate(knots: ArrayLike<number>, values: ArrayLike<number>, x: number): number {
  const last = knots.length - 1;
  if (x >= knots[last]) return values[last];
  if (x < knots[0]) return values[0];
  const i = intervalOf(knots, x);
  return values[i] + ((values[i + 1] - values[i]) * (x - knots[i])) / (knots[i + 1] - knots[i]);
}

/** The weights that give, from values at `knots`, their polynomial's value at x. */
export function lagrangeWeights(knots: readonly number[], x: number): number[] {
  return knots.map((own, i) =>
    knots.reduce((weight, other, j) => (i === j ? weight : (weight * (x - other)) / (own - other)), 1),
  );
}

export function evenlySpaced([from, to]: readonly [number, number], intervals: number): number[] {
  const values = new Array<number>(intervals + 1).fill(to);
  for (let i = 0; i < intervals; i++) values[i] = from + ((to - from) * i) / intervals;
  return values;
}

/** A count that is whole but for rounding is made whole. */
export function snapped(count: number): number {
  return Math.abs(count - Math.round(count)) < 1e-6 + 1e-15 * count ? Math.round(count) : count;
}
