/** Gauss and Legendre's rules. */

export interface Rule {
  places: number[];
  weights: number[];
}

/** `count` points in each interval between rising `edges`. The roots of the polynomial are found by Newton's method. */
export function gaussRule(count: number, edges: readonly number[]): Rule {
  const roots = Array.from({ length: count }, (_, i) => {
    let [x, slope] = [-Math.cos((Math.PI * (i + 0.75)) / (count + 0.5)), 0];
    for (let round = 0; round < 6; round++) {
      let [before, value] = [1, x];
      for (let n = 2; n <= count; n++) [before, value] = [value, ((2 * n - 1) * x * value - (n - 1) * before) / n];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return [(x + 1) / 2, 1 / ((1 - x * x) * slope ** 2)];
  });
  const spans = edges.slice(1).map((to, i) => [edges[i], to - edges[i]]);
  return {
    places: spans.flatMap(([from, width]) => roots.map(([x]) => from + width * x)),
    weights: spans.flatMap(([, width]) => roots.map(([, weight]) => width * weight)),
  };
}
