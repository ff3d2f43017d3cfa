/** A potential that is a table or an expression of time, as segments that miss nothing of it. */
import { Forcing } from "../../scene/forcing/forcing.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import { checkCoverage } from "../../scene/series.ts";
import { checkValue, type ElectrodeConfig, maxSamples, type Technique } from "./schema.ts";
import type { Segment } from "./segment.ts";

type Tabled = Extract<Technique, { type: "waveform" }>;

const key = "technique.potential";
const fewestPieces = 2000;
/** How far a piece may bulge from its chord, V. It takes at least one step, so this paces the steps too. */
const straightness = 5e-5;
const piecesPerFeature = 8;
const [atEnd, unsampled] = [[1], []];

function checkPieces(count: number): void {
  if (count > maxSamples)
    throw new SceneProblem(key, `turns too often for ${show(maxSamples)} pieces. Shorten the duration.`);
}

function rowsOf({ potential }: Tabled, duration: number, valueAt: (t: number) => number): Segment[] | undefined {
  if (potential.kind !== "series") return undefined;
  checkCoverage(potential, key, duration);
  const { times, values, period = 0 } = potential;
  const first = period ? Math.floor(-times[0] / period) : 0;
  const rounds = period ? Math.ceil((duration - times[0]) / period) - first : 1;
  checkPieces(rounds * times.length);
  const rows = Array.from({ length: rounds }, (_, k) => times.map((t, i) => [t + (first + k) * period, values[i]]));
  const knots = [...rows.flat().filter(([t]) => t > 0 && t <= duration), [duration, valueAt(duration)]];
  return knots.flatMap(([end, to], i) => {
    const [start, from] = knots[i - 1] ?? [0, valueAt(0)];
    return end - start > 1e-12 * duration ? { duration: end - start, from, to, samples: atEnd } : [];
  });
}

/** A table is followed row by row. An expression is cut at its breaks, and into cubics, with `count` samples. */
export function piecesOf(technique: Tabled, { parameters }: ElectrodeConfig, count: number, refinement: number) {
  const { potential } = technique;
  const duration = technique.duration ?? (potential.kind === "series" ? potential.times.at(-1) : 0) ?? 0;
  if (!(duration > 0)) throw new SceneProblem("technique.duration", "is missing. Add it.");
  const forcing = new Forcing(potential, parameters, ["t"]);
  const curve = forcing.curve("t");
  const valueAt = (t: number) => checkValue(key, curve(t), () => "");
  const rows = rowsOf(technique, duration, valueAt);
  if (rows) return { segments: rows };

  const { breaks, features, unresolved } = forcing.survey("t", { t: [0, duration] });
  const each = Math.ceil((fewestPieces * refinement) / count);
  const knots = Array.from({ length: each * count + 1 }, (_, i) => ({
    at: (duration * i) / (each * count),
    isSample: i % each === 0,
    jumps: i === 0 || i === each * count,
  }));
  for (const { at, jump } of breaks) knots.push({ at, isSample: false, jumps: jump !== 0 });
  for (const { from, to, width } of features) {
    const pieces = width * each * count < piecesPerFeature * duration ? (piecesPerFeature * (to - from)) / width : 0;
    checkPieces(knots.length + pieces);
    for (let i = 0; i < pieces; i++)
      knots.push({ at: from + ((to - from) * i) / pieces, isSample: false, jumps: false });
  }
  const slack = 1e-13 * duration;
  const segments: Segment[] = [];
  const add = (start: number, end: number, from: number, to: number, samples: number[]): void => {
    const [early, late] = [1 / 3, 2 / 3].map((it) => valueAt(start + it * (end - start)) - from - it * (to - from));
    if (Math.max(Math.abs(early), Math.abs(late)) * refinement ** 2 > straightness && end - start > 1e4 * slack) {
      const middle = (start + end) / 2;
      add(start, middle, from, valueAt(middle), unsampled);
      add(middle, end, valueAt(middle), to, samples);
    } else {
      const bulge: Segment["bulge"] = [9 * early - 4.5 * late, 13.5 * (late - early)];
      segments.push({ duration: end - start, from, to, samples, ...(Math.hypot(...bulge) > 1e-14 && { bulge }) });
      checkPieces(segments.length);
    }
  };
  const merged: typeof knots = [];
  for (const knot of knots.sort((a, b) => a.at - b.at)) {
    const last = merged.at(-1);
    if (!last || knot.at - last.at > 10 * slack) merged.push(knot);
    else Object.assign(last, { isSample: last.isSample || knot.isSample, jumps: last.jumps || knot.jumps });
  }
  const beside = ({ at, jumps }: (typeof knots)[number], side: number) => valueAt(jumps ? at + side * slack : at);
  for (const [i, end] of merged.slice(1).entries())
    add(merged[i].at, end.at, beside(merged[i], 1), beside(end, -1), end.isSample ? atEnd : unsampled);
  const doubt = unresolved ? `${key} has more detail than could be searched. Give it as a table.` : undefined;
  return { segments, doubt };
}
