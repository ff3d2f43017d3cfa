/** Exact answers about a table, in a time that grows with neither its rows nor its periods. */
import { interpolate, intervalOf } from "../../numerics/interpolation.ts";
import { evaluate, type Series } from "../expression/expression.ts";

/** The integral up to each row, and the extremes in binary trees whose leaves are the rows. */
type Index = Record<"sums" | "lows" | "highs", Float64Array> & { identity: number };
const indices = new WeakMap<Series, Index>();
let tablesSeen = 0;

export function indexOf(series: Series): Index {
  const known = indices.get(series);
  if (known) return known;
  const { times, values } = series;
  const n = times.length;
  const [sums, lows, highs] = [n, 2 * n, 2 * n].map((length) => new Float64Array(length));
  for (let i = 1; i < n; i++) sums[i] = sums[i - 1] + ((values[i - 1] + values[i]) / 2) * (times[i] - times[i - 1]);
  for (let i = 2 * n - 1; i > 0; i--) {
    lows[i] = i >= n ? values[i - n] : Math.min(lows[2 * i], lows[2 * i + 1]);
    highs[i] = i >= n ? values[i - n] : Math.max(highs[2 * i], highs[2 * i + 1]);
  }
  indices.set(series, { sums, lows, highs, identity: tablesSeen++ });
  return indexOf(series);
}

/** The whole periods before `t`, the time within the table, and the last row up to then (-1 before the first). */
function locate({ times, period = 0 }: Series, t: number): { cycle: number; time: number; row: number } {
  const cycle = period ? Math.floor((t - times[0]) / period) : 0;
  const time = t - cycle * period;
  const last = times.length - 1;
  return { cycle, time, row: time < times[0] ? -1 : time >= times[last] ? last : intervalOf(times, time) };
}

export function tableIntegral(series: Series, from: number, to: number): number {
  const { times, values } = series;
  const { sums } = indexOf(series);
  const [a, b] = [locate(series, from), locate(series, to)];
  const [first, last] = [interpolate(times, values, a.time), interpolate(times, values, b.time)];
  if (a.cycle === b.cycle && a.row === b.row) return ((first + last) / 2) * (to - from);
  const [i, j] = [Math.min(a.row + 1, times.length - 1), Math.max(b.row, 0)];
  const ends = (first + values[i]) * (times[i] - a.time) + (values[j] + last) * (b.time - times[j]);
  return ends / 2 + (sums[j] - sums[i] + (b.cycle - a.cycle) * sums[times.length - 1]);
}

/** The least and the most, and whether a row lies between the ends. */
export function tableBounds(series: Series, from: number, to: number): [number, number, boolean] {
  const { lows, highs } = indexOf(series);
  const n = series.times.length;
  const [a, b] = [locate(series, from), locate(series, to)];
  const ends = [evaluate(series, { t: from }), evaluate(series, { t: to })];
  let [low, high] = [Math.min(...ends), Math.max(...ends)];
  const take = (node: number) => {
    low = Math.min(low, lows[node]);
    high = Math.max(high, highs[node]);
  };
  const scan = (first: number, end: number) => {
    for (let i = first + n, j = end + n; i < j; i >>= 1, j >>= 1) {
      if (i & 1) take(i++);
      if (j & 1) take(--j);
    }
  };
  scan(a.row + 1, a.cycle === b.cycle ? b.row + 1 : n);
  if (b.cycle > a.cycle) scan(0, b.cycle > a.cycle + 1 ? n : b.row + 1);
  return [low, high, a.cycle !== b.cycle || a.row !== b.row];
}

/** The times of the first `limit` rows after `from` and up to `to`. */
export function rowsWithin(series: Series, from: number, to: number, limit: number): number[] {
  const { times, period } = series;
  const rows: number[] = [];
  for (let { cycle, row } = locate(series, from); rows.length < limit; ) {
    if (++row === times.length && period) [cycle, row] = [cycle + 1, 1];
    const time = times[row] + cycle * (period ?? 0);
    if (!(time <= to)) break;
    rows.push(time);
  }
  return rows;
}
