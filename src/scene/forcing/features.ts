/** Finds what a mesh or a clock must resolve along one variable. */
import { type Curve, curveOf, type Expression, isTruth, namesIn } from "../expression/expression.ts";
import { type Box, centreOf, enclose, flat, halves, middleOf, type Range } from "./interval.ts";
import { type Break, breaksOn, extremesOf, freeIn, grain, piecesBetween } from "./search.ts";

/** A pulse, a steep edge or an oscillation. If it moves or recurs, it is anywhere between `from` and `to`. */
export interface Feature {
  from: number;
  to: number;
  /** Of a pulse at about half its height, or half the period of the sine that bends as sharply. */
  width: number;
  /** The most that the whole forcing changes between `from` and `to`. */
  height: number;
}

export interface Findings {
  /** In order, without those that move with the other variables, which are features. */
  breaks: Break[];
  /** In order of `from`. They may overlap. */
  features: Feature[];
  /** A budget ran out, so something may be missing. */
  unresolved: boolean;
}

/** A part is followed until its bounds and its bends are within this share of its range. */
const visible = 0.02;
/** With more stretches than this to follow, those that are busy all through are no longer split. */
const crowd = 64;
const budget = { stretches: 2 ** 19, witness: 2000 };
const witnesses = 7;
const localising = ["exp", "tanh", "erf", "erfc", "atan", "/", "min", "max", "clamp"];
const probes = [0, 0.236, 0.472, 0.764, 1];

/**
 * The parts that are only added, multiplied or switched, and that are switched on somewhere in the box. Each is
 * searched alone, so that a tall one hides no other.
 */
function partsOf(expression: Expression, box: Box): Expression[] {
  if (expression.kind !== "call") return expression.kind === "series" ? [expression] : [];
  if (enclose(expression, box).grade === flat) return [];
  const { name, args } = expression;
  const chosen = name === "if" && enclose(args[0], box);
  if (chosen && chosen.grade === flat) return partsOf(args[chosen.low ? 1 : 2], box);
  const joins = ["+", "-", "*", "unary -", "&&", "||", "!", "if"].includes(name);
  return joins || (name === "/" && namesIn(args[1]).size === 0) ? args.flatMap((it) => partsOf(it, box)) : [expression];
}

/** A part, and those within it that can make a spot or an edge, which its few lines might otherwise pass by. */
function withInner(part: Expression, box: Box): Expression[] {
  if (part.kind !== "call" || freeIn(part, box).length < 2) return [part];
  const inner = part.args.flatMap((it) => partsOf(it, box)).flatMap((it) => withInner(it, box));
  return [part, ...inner.filter((it) => isTruth(it) || (it.kind === "call" && localising.includes(it.name)))];
}

/** How far point i lies off its neighbours' chord, and the half period of the sine of this range that bends so. */
function bendAt(places: number[], values: number[], i: number, range: number): { off: number; width: number } {
  const [left, right] = [places[i] - places[i - 1], places[i + 1] - places[i]];
  const off = Math.abs(values[i] - (values[i - 1] * right + values[i + 1] * left) / (left + right));
  return { off, width: (Math.PI / 2) * Math.sqrt((range * left * right) / off) };
}

/** The features of one part between its breaks. Nothing is returned if the budget runs out. */
function smoothFeatures(part: Expression, box: Box, along: string, pieces: Range[]): Feature[] | undefined {
  const curve = curveOf(part, centreOf(box), along);
  // Where it is switched off, a part may be huge or undefined.
  const { least, most } = extremesOf(part, { ...box, [along]: [pieces[0][0], pieces[pieces.length - 1][1]] });
  const range = most - least;
  const slab = { ...box };
  const finest = 2 ** -44 * Math.max(...box[along].map(Math.abs));
  let spent = 0;
  /** A stretch is busy if it bends, or if its bounds leave room for what its samples do not show. */
  const busy = ([from, to]: Range): Feature[] => {
    spent++;
    slab[along] = [from, to];
    const { low, high } = enclose(part, slab);
    if (!(high - low > visible * range + 1e-12 * Math.abs(most) && to - from > finest)) return [];
    const places = probes.map((it) => from + it * (to - from));
    const values = places.map(curve);
    const bends = [1, 2, 3].map((i) => bendAt(places, values, i, range));
    const hidden = Math.max(high - Math.max(...values), Math.min(...values) - low);
    if (!(hidden > visible * range || bends.some((it) => it.off > visible * range))) return [];
    return [{ from, to, width: Math.min(...bends.map((it) => it.width)), height: high - low }];
  };
  const within = ({ from, to }: Feature) => [...busy([from, (from + to) / 2]), ...busy([(from + to) / 2, to])];
  const features: Feature[] = [];
  let level = pieces.flatMap(busy);
  for (let probed = false; level.length > 0; ) {
    if (spent > budget.stretches) return undefined;
    if (level.length > crowd && !probed) {
      probed = true;
      level = level.filter((stretch) => {
        let [last, forks, quiet] = [stretch, 0, 0];
        for (let next = within(last); next.length > 0; next = within(last)) {
          [forks, quiet] = next.length > 1 ? [forks + 1, quiet] : [forks, quiet + 1];
          last = next.reduce((a, b) => (b.height > a.height ? b : a));
        }
        const dense = forks > 2 && quiet <= 2 && last.width < 8 * (last.to - last.from);
        if (dense) features.push({ ...stretch, width: last.width });
        return !dense;
      });
    }
    level = level.flatMap((stretch) => {
      const next = within(stretch);
      if (next.length === 0) features.push(stretch);
      return next;
    });
  }
  return features;
}

/** The pulses between jumps, and the bends of the line through the breaks, seen ever more coarsely. */
function brokenFeatures(curve: Curve, breaks: Break[], span: Range, range: number): Feature[] {
  const edges = [{ at: span[0], jump: Infinity }, ...breaks.filter((it) => it.jump), { at: span[1], jump: Infinity }];
  const features = edges.slice(1).map(({ at, jump }, i) => {
    const height = Math.min(Math.abs(jump), Math.abs(edges[i].jump));
    return { from: edges[i].at, to: at, width: at - edges[i].at, height };
  });
  let [places, values, jumped] = [[] as number[], [] as number[], 0];
  for (const [i, piece] of piecesBetween(breaks, span).entries()) {
    for (const at of [piece[0], middleOf(piece), ...(i === breaks.length ? [piece[1]] : [])]) {
      places.push(at);
      values.push(curve(at) - jumped);
    }
    jumped += breaks[i]?.jump;
  }
  // A bend is reported at the finest level that shows it. The coarser ones would only blur it.
  let shown = places.map(() => false);
  while (places.length > 2) {
    const next = shown.map((it, i) => it || shown[i - 1] || shown[i + 1]);
    for (let i = 1; i < places.length - 1; i++) {
      const { off, width } = bendAt(places, values, i, range);
      if (next[i] || !(off > visible * range)) continue;
      const [from, to] = [Math.max(places[i - 1], places[i] - width), Math.min(places[i + 1], places[i] + width)];
      features.push({ from, to, width, height: off });
      next[i] = true;
    }
    const kept = <T>(all: T[]) => all.filter((_, i) => i % 2 === 0 || i === all.length - 1);
    [places, values, shown] = [kept(places), kept(values), kept(next)];
  }
  return features.filter((it) => it.height < Infinity);
}

/** Joins neighbours of like width, and drops what is as broad as the span. */
function joined(features: Feature[], [from, to]: Range): Feature[] {
  const result: Feature[] = [];
  for (const it of features.filter((it) => it.width < to - from).sort((a, b) => a.from - b.from)) {
    const last = result[result.length - 1];
    const width = Math.min(last?.width, it.width);
    if (!(it.from - last?.to < width && Math.max(last.width, it.width) < 3 * width)) result.push({ ...it });
    else Object.assign(last, { to: Math.max(last.to, it.to), width, height: Math.max(last.height, it.height) });
  }
  return result;
}

/** With every other variable pinned. */
function onLine(expression: Expression, box: Box, along: string): Findings {
  const span = box[along];
  const found = breaksOn(expression, box, along);
  if (found.unresolved) return { ...found, features: [] };
  const { least, most } = extremesOf(expression, box);
  const curve = curveOf(expression, centreOf(box), along);
  const broken = found.breaks.length > 0 ? brokenFeatures(curve, found.breaks, span, most - least) : [];
  const piecesOf = new Map<Expression, Range[]>();
  for (const piece of expression.kind === "call" ? piecesBetween(found.breaks, span) : [])
    for (const part of partsOf(expression, { ...box, [along]: piece }).filter((it) => it.kind === "call"))
      (piecesOf.get(part) ?? piecesOf.set(part, []).get(part))?.push(piece);
  const smooth = [...piecesOf].map(([part, pieces]) => smoothFeatures(part, box, along, pieces));
  const features = [broken, ...smooth].flatMap((it) => joined(it ?? [], span));
  return { breaks: found.breaks, features, unresolved: smooth.includes(undefined) };
}

/** Pins the other variables where the part changes most within the box. */
function witness(part: Expression, box: Box, along: string, others: string[], enough: number): Box | undefined {
  let spent = 0;
  const descend = (within: Box, depth: number): Box | undefined => {
    if (depth === 30 * others.length)
      return { ...within, ...Object.fromEntries(others.map((it) => [it, [within[it][1], within[it][1]]])) };
    spent += 2;
    const ranked = halves(within, others[depth % others.length]).map((it) => ({ it, by: change(part, it, along) }));
    for (const { it, by } of ranked.sort((a, b) => b.by - a.by)) {
      const found = by > enough && spent < budget.witness && descend(it, depth + 1);
      if (found) return found;
    }
    return undefined;
  };
  return descend(box, 0);
}

function change(part: Expression, box: Box, along: string): number {
  const { low, high, grade } = enclose(part, box, along);
  return grade === flat ? 0 : high - low;
}

/** For a part that mixes variables: the runs in which it may change, each measured on a few lines that cross it. */
function acrossLines(part: Expression, box: Box, along: string, others: string[]): Findings[] {
  const { least, most, floor, ceiling } = extremesOf(part, box);
  if (least === most) return [{ breaks: [], features: [], unresolved: ceiling - floor > 1e-9 * Math.abs(most) }];
  const enough = visible * (most - least);
  let level = [box];
  // A half is dropped only beside a much busier one, since any slope looks flat when it is cut finely enough.
  for (let depth = 0; depth < 44 && level.length <= crowd; depth++)
    level = level.flatMap((whole) => {
      const slabs = halves(whole, along).map((it) => ({ it, by: change(part, it, along) }));
      const quiet = Math.min(enough, Math.max(slabs[0].by, slabs[1].by) / 8);
      return slabs.filter(({ by }) => by > quiet).map(({ it }) => it);
    });
  const runs: Box[][] = [];
  for (const [i, it] of level.entries()) {
    if (level[i - 1]?.[along][1] !== it[along][0]) runs.push([]);
    runs[runs.length - 1].push(it);
  }
  return runs.map((run) => {
    const [from, to] = [run[0][along][0], run[run.length - 1][along][1]];
    const count = Math.min(witnesses, run.length);
    const lines = Array.from({ length: count }, (_, i) => {
      const slab = run[Math.floor(((i + 0.5) * run.length) / count)];
      const line = witness(part, slab, along, others, enough) ?? witness(part, slab, along, others, 0);
      return line ? [onLine(part, { ...line, [along]: box[along] }, along)] : [];
    }).flat();
    const everywhere = (test: (line: Findings) => boolean) => lines.length > 1 && lines.every(test);
    const [first] = lines;
    const breaks = first?.breaks.filter(({ at }) => everywhere((line) => line.breaks.some((it) => it.at === at))) ?? [];
    const widths = lines
      .map((line) =>
        line.features.reduce((w, it) => (it.to > from && it.from < to ? Math.min(w, it.width) : w), Infinity),
      )
      .sort((a, b) => a - b);
    // A line that grazes a curved edge cuts a chord that says nothing of the shape's size.
    const edged = lines.some((line) => line.breaks.length > breaks.length);
    const width = edged ? Math.min(widths[lines.length >> 1], to - from) : widths[0];
    const features = width < Infinity ? [{ from, to, width, height: most - least }] : [];
    return { breaks, features, unresolved: lines.some((it) => it.unresolved) };
  });
}

export function findingsOf(expression: Expression, box: Box, along: string): Findings {
  const othersIn = (part: Expression) => freeIn(part, box).filter((it) => it !== along);
  const mixed = othersIn(expression).length > 0;
  const all = (mixed ? partsOf(expression, box).flatMap((it) => withInner(it, box)) : [expression])
    .filter((it) => freeIn(it, box).includes(along))
    .flatMap((it) => (othersIn(it).length > 0 ? acrossLines(it, box, along, othersIn(it)) : onLine(it, box, along)));
  const span = box[along];
  /** With a margin, which takes in the jumps at the ends. */
  const changeOver = (from: number, to: number) => {
    const margin = 4 * grain(Math.max(-from, to), span);
    const slab = [Math.max(from - margin, span[0]), Math.min(to + margin, span[1])] as const;
    return change(expression, { ...box, [along]: slab }, along);
  };
  let breaks = all.flatMap((it) => it.breaks);
  // Among other variables a jump has no one size, so it is given the largest.
  if (mixed)
    breaks = breaks
      .sort((a, b) => a.at - b.at || Math.abs(b.jump) - Math.abs(a.jump))
      .filter((it, i, sorted) => it.at !== sorted[i - 1]?.at)
      .map(({ at, jump }) => ({ at, jump: jump && Math.sign(jump) * changeOver(at, at) }));
  const features = all
    .flatMap((it) => it.features)
    .map((it) => ({ ...it, height: changeOver(it.from, it.to) }))
    .filter((it) => it.height > 0)
    .sort((a, b) => a.from - b.from);
  return { breaks, features, unresolved: all.some((it) => it.unresolved) };
}
