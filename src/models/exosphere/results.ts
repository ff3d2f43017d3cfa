/** An exosphere's result variables, and their values from the kernel's counts. */

import type { Evidence, Layout } from "../../contract/model.ts";
import { RecordLayout } from "../../device/records.ts";
import type { Panel } from "../../result/panels.ts";
import { sizeWithin } from "../../solvers/ice/promises.ts";
import type { ExospherePlan } from "./plan.ts";

export const fate = new RecordLayout({ destroyed: 1, escaped: 1, north: 1, south: 1 });
export const mapSize = { rows: 36, columns: 48 };

export function countsLength({ world }: ExospherePlan): number {
  return world.intervals * fate.length + mapSize.rows * mapSize.columns;
}

const centres = (length: number, from: number, span: number) =>
  Float64Array.from({ length }, (_, i) => from + (span * (i + 0.5)) / length);

const shareOfGlobe = (row: number) =>
  (Math.cos((Math.PI * row) / mapSize.rows) - Math.cos((Math.PI * (row + 1)) / mapSize.rows)) / 2 / mapSize.columns;

/** One cell holds too few molecules to compare. This is the gap in the share of them south of a latitude, or before an hour. */
function mapGap(coarse: ArrayLike<number>, fine: ArrayLike<number>): number {
  const [rows, columns] = [new Float64Array(mapSize.rows), new Float64Array(mapSize.columns)];
  for (let i = 0; i < fine.length; i++) {
    const row = Math.floor(i / mapSize.columns);
    const gap = (fine[i] - coarse[i]) * shareOfGlobe(row);
    rows[row] += gap;
    columns[i % mapSize.columns] += gap;
  }
  const running = (gaps: Float64Array) => gaps.map((_, i) => Math.abs(gaps.subarray(0, i + 1).reduce((a, b) => a + b)));
  return Math.max(...running(rows), ...running(columns));
}

export function layoutOf({ world, tolerance }: ExospherePlan): Layout {
  const times = Float64Array.from({ length: world.intervals + 1 }, (_, i) => i * world.interval);
  const share = (description: string) => ({ dimensions: ["time"], units: "1", description, tolerance });
  const ofHops = { ...sizeWithin(6 * tolerance), sparse: true };
  return {
    dimensions: {
      time: { values: times, units: "s", description: "time" },
      latitude: { values: centres(mapSize.rows, -90, 180), units: "degrees", description: "latitude" },
      hour_angle: { values: centres(mapSize.columns, 0, 360), units: "degrees", description: "hour angle from noon" },
    },
    variables: {
      fraction_remaining: share("still resting or hopping"),
      fraction_destroyed: share("destroyed by sunlight"),
      fraction_escaped: share("escaped"),
      fraction_trapped_north: share("in the northern cold trap"),
      fraction_trapped_south: share("in the southern cold trap"),
      remaining_density: {
        dimensions: ["latitude", "hour_angle"],
        units: "1",
        description: "density, over that of all spread evenly",
        tolerance: 2 * tolerance,
        gap: mapGap,
      },
      hops_mean: { dimensions: [], units: "1", description: "hops per molecule", ...sizeWithin(6 * tolerance, 1) },
      hop_time_mean: { dimensions: [], units: "s", description: "mean time of a hop", ...ofHops },
      hop_range_mean: { dimensions: [], units: "m", description: "mean range of a hop", ...ofHops },
    },
  };
}

/** `flown` holds the number of hops, their time and their arc. */
export function valuesOf({ world, radius }: ExospherePlan, counts: Uint32Array, flown: Float64Array) {
  const { intervals, molecules } = world;
  const map = counts.subarray(intervals * fate.length);
  const cumulative = (offset: number) => {
    const sums = [0];
    for (let i = 0; i < intervals; i++) sums.push(sums[i] + counts[i * fate.length + offset]);
    return sums;
  };
  const ended = Object.values(fate.offsets).map(cumulative);
  const endedBy = (i: number) => ended.reduce((sum, it) => sum + it[i], 0);
  const outlasting = map.reduce((a, b) => a + b);
  const shares = (offset: number) => ended[offset].map((it) => it / molecules);
  const [hops, time, arc] = flown;
  return {
    fraction_remaining: Array.from(
      { length: intervals + 1 },
      (_, i) => (outlasting + endedBy(intervals) - endedBy(i)) / molecules,
    ),
    fraction_destroyed: shares(fate.offsets.destroyed),
    fraction_escaped: shares(fate.offsets.escaped),
    fraction_trapped_north: shares(fate.offsets.north),
    fraction_trapped_south: shares(fate.offsets.south),
    remaining_density: Array.from(map, (it, i) => it / molecules / shareOfGlobe(Math.floor(i / mapSize.columns))),
    hops_mean: hops / molecules,
    hop_time_mean: time / hops,
    hop_range_mean: (radius * arc) / hops,
  };
}

/** Three standard errors, and the share that is released late: the dawn sweeps up all the molecules once a day. */
export function evidenceOf(
  { world, delay, isBunched, config }: ExospherePlan,
  values: Record<string, ArrayLike<number>>,
): Evidence {
  const remaining = Array.from(values.fraction_remaining);
  const ended = Math.min(1 - remaining[world.intervals], 0.5);
  const noise = 3 * Math.sqrt((ended * (1 - ended) + 1 / world.molecules) / world.molecules);
  const steepest = remaining.reduce((most, it, i) => Math.max(most, (remaining[i - 1] ?? it) - it), 0) / world.interval;
  return {
    error: noise + delay * Math.max(world.turns_per_second, isBunched ? steepest : 0),
    trusted: true,
    cause: "The thermal step is too long",
    remedy: `Shorten numerics.thermalStep${config.numerics.thermalStep ? ", or remove it" : ""}.`,
    // Hops near the escape speed last without bound, so where molecules escape the mean time does not settle.
    scales: { hop_time_mean: values.fraction_escaped[world.intervals] > 0.01 ? config.time.duration : 0 },
  };
}

const fates = ["remaining", "destroyed", "escaped", "trapped_north", "trapped_south"].map((it) => `fraction_${it}`);

export const panels: Panel[] = [
  { kind: "lines", title: "The molecules' fates", y: fates, yTitle: "share of the molecules", x: "time" },
  { kind: "map", title: "Where the rest are at the end", value: "remaining_density", x: "hour_angle", y: "latitude" },
];
