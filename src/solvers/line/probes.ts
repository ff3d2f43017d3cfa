/** Probes are weighted sums of neighbouring values in a record. The kernel evaluates them at the output times. */
import { lagrangeWeights } from "../../numerics/interpolation.ts";

export interface Probe {
  first: number;
  weights: number[];
}

/** Evenly spaced values in a record. */
export interface Samples {
  first: number;
  count: number;
  /** The position of the first, and the distance to the next. */
  origin: number;
  spacing: number;
  /** Whether the first also follows the last. */
  ring?: boolean;
}

/** The weights by which the polynomial through five values gives its slope at the first. */
const endSlope = [-25 / 12, 4, -3, 4 / 3, -1 / 4];

/** The value at x of the polynomial through the nearest `points` samples. */
export function valueProbe({ first, count, origin, spacing, ring }: Samples, x: number, points: number): Probe {
  const place = (x - origin) / spacing;
  const nearest = ring ? Math.round(place) % count : Math.round(place);
  if (Math.abs(place - Math.round(place)) < 1e-9 && nearest >= 0 && nearest < count)
    return { first: first + nearest, weights: [1] };
  const centred = Math.floor(place) + 1 - points / 2;
  const start = ring ? centred : Math.min(Math.max(centred, 0), count - points);
  const weights = lagrangeWeights(
    Array.from({ length: points }, (_, k) => start + k),
    place,
  );
  if (start >= 0 && start + points <= count) return { first: first + start, weights };
  const wrapped = new Array<number>(count).fill(0);
  for (const [k, weight] of weights.entries()) wrapped[(start + k + count) % count] += weight;
  return { first, weights: wrapped };
}

/** The slopes at the first sample and at the last. */
export function endSlopeProbes({ first, count, spacing }: Samples): [Probe, Probe] {
  const weights = endSlope.map((it) => it / spacing);
  return [
    { first, weights },
    { first: first + count - weights.length, weights: weights.map((it) => -it).reverse() },
  ];
}

/** The table that shaders/line/march.wgsl reads, for fields that start at `origin` in the record. */
export function probeTable(probes: Probe[], origin: number): number[] {
  return probes.flatMap(({ first, weights }) => [origin + first, weights.length].concat(weights));
}
