/** A potentiostat's file as data for a fit, with the technique that made it. */

import { type InstrumentRecord, listedUnder, type Measuring, type RecordSource } from "../../contract/measuring.ts";
import type { Table } from "../../io/table/table.ts";
import { chooseColumn, withGaps } from "../../scene/columns.ts";
import { type Data, isData } from "../../scene/document.ts";
import { readValue } from "../../scene/fields.ts";
import { valueAt } from "../../scene/paths.ts";
import { show, ValueProblem } from "../../scene/problem.ts";
import { legsBefore, scanRateOf, type Voltammogram, voltammogramOf } from "../../scene/voltammogram.ts";
import { maxSamples } from "./schema.ts";

/** Those whose potentials the file gives. Any other is run as the scene describes it. */
const followed = [undefined, "cyclic", "linear", "waveform"];
const pulsed = ["square-wave", "differential-pulse"];
/** How far a record may stray from straight ramps of one rate, as a share of its range of potential. */
const straightness = 0.02;
/** Volts. Smaller treads change a peak by about a hundredth or less. */
const smallStep = 1e-4;

function numberAt(technique: Data, path: string[], unit: string): number | undefined {
  const given = valueAt(technique, path);
  const value = given === undefined ? undefined : readValue(given, unit);
  if (typeof value === "object")
    throw new ValueProblem(`sets the times of the run, so technique.${path.join(".")} must be a number.`);
  return value;
}

/** With oxidation positive, the current rises with the potential, and a cycle takes in energy. */
function isInverted({ potential, current }: Voltammogram): boolean {
  if (!potential) return false;
  const mean = potential.reduce((a, b) => a + b) / potential.length;
  const trend = current.reduce((sum, it, i) => sum + it * (potential[i] - mean), 0);
  const work = current.reduce((sum, it, i) => sum + it * (potential[i] - (potential[i - 1] ?? potential[0])), 0);
  return trend < 0 && work < 0;
}

/** Each point's distance along the path through the vertices, in volts. */
function pathOf(potential: number[], vertices: number[]): number[] {
  let [leg, travelled] = [0, 0];
  return potential.map((value, i) => {
    if (i > vertices[leg + 1]) travelled += Math.abs(potential[vertices[++leg]] - potential[vertices[leg - 1]]);
    const [from, to] = [potential[vertices[leg]], potential[vertices[leg + 1]]];
    return travelled + Math.min(Math.max(Math.sign(to - from) * (value - from), 0), Math.abs(to - from));
  });
}

/** The technique that a record's potentials follow, and the time of each point since the first. */
function courseOf(
  table: Table,
  record: Voltammogram,
  applied: number[],
  given: Data,
  source: RecordSource,
  last: number,
) {
  const { time, vertices, columns } = record;
  const path = pathOf(applied, vertices);
  const legs = source.cyclesBefore === undefined ? legsBefore(table, record) : 2 * source.cyclesBefore;
  const clocked = scanRateOf(record);
  const range = Math.max(...vertices.map((it) => applied[it])) - Math.min(...vertices.map((it) => applied[it]));
  const isStraight = (rate: number) =>
    time?.every((it, i) => Math.abs((it - time[0]) * rate - path[i]) <= straightness * range);
  if (time && columns.time && columns.potential && !(clocked && isStraight(clocked))) {
    if (source.cyclesBefore || numberAt(given, ["step"], "V"))
      throw new ValueProblem(
        `follows the potentials of ${table.file} row by row. Remove cyclesBefore and technique.step.`,
      );
    const [clock, column] = [columns.time, columns.potential].map((it) => table.columns.indexOf(it) + 1);
    const start = table.columns[clock - 1].texts.size > 0 ? undefined : time[0];
    if ((valueAt(source.at, ["potential", "unit"]) ?? "V") !== "V")
      throw new ValueProblem(
        `follows the potentials of ${table.file} row by row, so their unit must be in their heading, as in E (mV).`,
      );
    const potential = { ...table.options, file: source.file, time: clock, column, start, timeUnit: columns.time.unit };
    const times = time.map((it) => it - time[0]);
    return { technique: { type: "waveform", potential, duration: times[last] }, times };
  }
  const scanRate = clocked ?? numberAt(given, ["scanRate"], "V s-1") ?? table.instrument?.scanRate;
  if (!scanRate)
    throw new ValueProblem(`needs a scan rate, and ${table.file} has none. Add set: { technique.scanRate: ... }.`);
  const turns = [...vertices.filter((it) => it < last), last].map((it) => applied[it]);
  const earlier = legsLeadingTo(
    applied[0],
    vertices.slice(1, 3).map((it) => applied[it]),
    legs,
    table,
  );
  const lead = [...earlier, applied[0]].reduce((sum, it, i, all) => sum + Math.abs(it - (all[i - 1] ?? it)), 0);
  const potentials = [...earlier, ...(isPassed(earlier, turns) ? turns.slice(1) : turns)];
  const spacing = path[vertices[1]] / vertices[1];
  const asked = numberAt(given, ["step"], "V");
  if (!asked) {
    const times = path.map((it) => (lead + it) / scanRate);
    const warning = asked === undefined ? stepWarning(table, record, spacing) : undefined;
    return { technique: { type: "cyclic", potentials, scanRate }, times, warning };
  }
  // An instrument's true step is seldom the round number that was typed into it.
  const step = Math.abs(asked / spacing - 1) < 0.03 ? spacing : asked;
  const sampledAt = numberAt(given, ["sampledAt"], "1") ?? 1;
  const snapped = potentials.map((it) => applied[0] + step * Math.round((it - applied[0]) / step));
  const before =
    snapped.slice(1).reduce((sum, it, i) => sum + Math.abs(it - snapped[i]), 0) / step - Math.round(path[last] / step);
  const times = path.map((it) => ((Math.round(before) + Math.round(it / step) + sampledAt) * step) / scanRate);
  return { technique: { type: "cyclic", potentials: snapped, scanRate, step, sampledAt }, times };
}

/** Where a record starts between its vertices, its start is no vertex of the cycles before it. */
function isPassed(earlier: number[], [start, next]: number[]): boolean {
  return earlier.length > 0 && (start - earlier[earlier.length - 1]) * (next - start) > 0;
}

/** The start and the vertices of the sweeps that came before a record. They turn where its own first two do. */
function legsLeadingTo(
  start: number,
  [first, second = start]: number[],
  legs: number,
  { instrument }: Table,
): number[] {
  const isBeyond = (second - start) * (start - first) > straightness * (start - first) ** 2;
  if (isBeyond && legs > 0)
    return [start, ...Array.from({ length: legs }, (_, i) => ((legs - i) % 2 ? second : first))];
  const turns = Array.from({ length: legs }, (_, i) => ((legs - i) % 2 ? first : start));
  const from = instrument?.run?.from;
  return legs > 0 && from !== undefined && from !== (turns[1] ?? start) ? turns.with(0, from) : turns;
}

/** Treads lower a peak by about 0.2 √(F ΔE / RT), and part the peaks. They leave a steady wave as it is. */
function stepWarning(
  { file, instrument }: Table,
  { current, vertices }: Voltammogram,
  step: number,
): string | undefined {
  const leg = current.slice(0, vertices[1] + 1).map((it) => Math.abs(it - current[0]));
  const hasPeak = leg[leg.length - 1] < 0.9 * leg.reduce((a, b) => Math.max(a, b));
  if (!instrument?.isStepped || !hasPeak || step < smallStep) return undefined;
  return `${file} seems to be a staircase of ${show(1000 * step)} mV steps, but is fitted as a ramp, which makes a transfer look slower than it is. Add set: { technique.step: ${show(1000 * step)} mV }, or technique.step: 0 if the sweep was a true ramp.`;
}

/** The table with the scene's gaps, and its units where the headings give none, and the record in it. */
function recordIn(read: Table, { column, unit, missing, at, curve }: RecordSource) {
  const table = { ...read, columns: read.columns.map((it) => withGaps(it, missing)) };
  const keysOf = (name: string) =>
    (at[name] ?? {}) as { column?: string; unit?: string; start?: unknown; scale?: number };
  for (const name of Object.keys(at)) {
    const { column, start, scale } = keysOf(name);
    if (!["potential", "time"].includes(name) || column === undefined || start !== undefined || scale !== 1)
      throw new ValueProblem(
        `cannot use at.${name} as given. For currents, at gives only a column and a unit for potential and time.`,
      );
  }
  const [potential, time] = [keysOf("potential"), keysOf("time")];
  const named = (wanted?: string | number) => (wanted === undefined ? undefined : chooseColumn(table, wanted));
  const { columns } = voltammogramOf(table, curve, {
    current: named(column),
    potential: named(potential.column),
    time: named(time.column),
  });
  columns.current.unit ??= unit;
  if (columns.potential) columns.potential.unit ??= potential.unit;
  if (columns.time) columns.time.unit ??= time.unit;
  return { table, record: voltammogramOf(table, curve, columns) };
}

function readRecord(read: Table, source: RecordSource, scene: Data): InstrumentRecord | undefined {
  const given = isData(scene.technique) ? scene.technique : {};
  const { variable = pulsed.includes(String(given.type)) ? "difference_current" : "current", cycles } = source;
  if (!variable.endsWith("current") || variable === "peak_current" || given.type === "current") return undefined;
  const { table, record } = recordIn(read, source);
  if (!source.oxidation && isInverted(record))
    throw new ValueProblem(
      `seems to count oxidation as negative in ${table.file}. Add oxidation: negative, or else oxidation: positive.`,
    );
  const [firstCycle, lastCycle = firstCycle] = [cycles ?? [1, Infinity]].flat();
  const last = record.cycle.findLastIndex((it) => it <= lastCycle);
  if (!(record.cycle[last] >= firstCycle))
    throw new ValueProblem(`asks for cycle ${show(firstCycle)}, but ${table.file} has ${record.cycle.at(-1)}.`);

  const { applied, potential } = record;
  const isFollowed = applied !== undefined && followed.includes(given.type as string);
  if (!isFollowed && source.cyclesBefore)
    throw new ValueProblem("has cyclesBefore, which is only for sweeps. Remove it.");
  const course = isFollowed ? courseOf(table, record, applied, given, source, last) : undefined;
  const quietTime = numberAt(given, ["quietTime"], "s") ?? (course && table.instrument?.quietTime) ?? 0;
  const wait = quietTime + (numberAt(given, ["deposition", "duration"], "s") ?? 0);
  const times = course?.times ?? (given.type === "step" || !potential ? record.time : undefined);
  if (!times && (!potential || given.type === "step"))
    throw new ValueProblem(`needs a column of times, which ${table.file} does not have.`);

  // At the very start the current may be infinite.
  const kept = [...record.rows.keys()].filter(
    (i) => i <= last && record.cycle[i] >= firstCycle && (times?.[i] ?? 1) > 0,
  );
  const pick = (values: number[]) => kept.map((i) => values[i]);
  const beside: InstrumentRecord["beside"] = potential && given.type !== "step" ? { potential: pick(potential) } : {};
  return {
    sections: course ? { technique: { ...course.technique, quietTime, deposition: given.deposition } } : {},
    variable,
    warning: course?.warning,
    rows: pick(record.rows),
    values: pick(record.current).map((it) => (source.oxidation === "negative" ? -it : it)),
    at: times ? { time: pick(times).map((it) => it + wait) } : beside,
    beside,
  };
}

export const measuring: Measuring = { steering: { time: listedUnder("times", "s", maxSamples) }, readRecord };
