/** Finds an expression's extremes and breaks, by splitting only the boxes whose bounds leave room for one. */
import { curveOf, type Expression, evaluate, namesIn, seriesIn } from "../expression/expression.ts";
import { type Box, centreOf, enclose, halves, kinked, middleOf, type Range } from "./interval.ts";
import { rowsWithin, tableBounds } from "./table.ts";

/** The most boxes that one question may look at, and the most rows that it may list. A break takes some 90 boxes. */
const budget = { extreme: 2000, breaks: 2 ** 23, rows: 2 ** 21 };
/** The search for an extreme ends within this share of the range. */
const closeness = 1e-4;

/** The variables that an expression depends on and that the box does not pin. */
export const freeIn = (expression: Expression, box: Box) =>
  [...namesIn(expression)].filter((it) => box[it][0] < box[it][1]);

export interface Extremes {
  /** Values that it takes. NaN if it was seen to be undefined. */
  least: number;
  most: number;
  /** Values that it never passes. They close on `least` and `most` unless the budget runs out. */
  floor: number;
  ceiling: number;
}

export function extremesOf(expression: Expression, box: Box): Extremes {
  if (expression.kind === "series") {
    const [least, most] = tableBounds(expression, ...box.t);
    return { least, most, floor: least, ceiling: most };
  }
  const free = freeIn(expression, box);
  let [least, most] = [Infinity, -Infinity];
  const look = (part: Box, sign: number, depth: number) => {
    const value = evaluate(expression, centreOf(part));
    [least, most] = [Math.min(least, value), Math.max(most, value)];
    const { low, high } = enclose(expression, part);
    return { part, depth, hope: sign > 0 ? high : -low };
  };
  // The ends count where they are finite, so that a ramp's extremes are exact.
  for (const end of [0, 1]) {
    const value = evaluate(expression, Object.fromEntries(Object.entries(box).map(([name, it]) => [name, it[end]])));
    if (Number.isFinite(value)) [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  const [floor, ceiling] = [-1, 1].map((sign) => {
    // The most hopeful box is last, and among equals the newest.
    const queue = [look(box, sign, 0)];
    for (let spent = 0; ; spent += 2) {
      const { part, depth, hope } = queue.pop() as (typeof queue)[0];
      const best = sign > 0 ? most : -least;
      const open = hope - best > closeness * (most - least) && depth < 50 * free.length;
      if (!open || spent >= budget.extreme) return sign * Math.max(hope, best);
      for (const half of halves(part, free[depth % free.length])) {
        const entry = look(half, sign, depth + 1);
        let place = queue.length;
        while (place > 0 && queue[place - 1].hope > entry.hope) place--;
        queue.splice(place, 0, entry);
      }
    }
  });
  return { least, most, floor, ceiling };
}

export interface Break {
  at: number;
  /** The change in value across it: 0 at a kink. */
  jump: number;
}

/** A distance that is surely more than the rounding of a place within a span. */
export const grain = (at: number, [from, to]: Range) => 2 ** -47 * Math.abs(at) + 2 ** -70 * (to - from);

/** The breaks strictly inside a box that pins every other variable. Past the budget, only the earliest. */
export function breaksOn(expression: Expression, box: Box, along: string): { breaks: Break[]; unresolved: boolean } {
  const span = box[along];
  const curve = curveOf(expression, centreOf(box), along);
  const breaks: Break[] = [];
  const add = (at: number) => {
    const near = grain(at, span);
    if (at - near <= span[0] || at + near >= span[1] || at - 2 * near <= breaks[breaks.length - 1]?.at) return;
    const [before, after] = [curve(at - near), curve(at + near)];
    const drift = Math.abs(before - curve(at - 3 * near)) + Math.abs(curve(at + 3 * near) - after);
    const jumps = Math.abs(after - before) > 8 * drift + 1e-12 * Math.abs(after);
    breaks.push({ at, jump: jumps ? after - before : 0 });
  };
  const part = { ...box };
  let spent = 0;
  const bisect = (from: number, to: number): void => {
    part[along] = [from, to];
    if (++spent > budget.breaks || enclose(expression, part, along).grade < kinked) return;
    const middle = middleOf(part[along]);
    if (to - from > grain(middle, span) / 4) {
      bisect(from, middle);
      bisect(middle, to);
    } else {
      // The user's own round number, if that lies as near.
      const round = Number(middle.toPrecision(13));
      add(Math.abs(round - middle) <= to - from ? round : middle);
    }
  };
  const tables = along === "t" ? seriesIn(expression).map((it) => rowsWithin(it, ...span, budget.rows)) : [];
  const end = Math.min(span[1], ...tables.map((it) => it[budget.rows - 1] ?? Infinity));
  let from = span[0];
  for (const to of Float64Array.from([...tables.flat().filter((it) => it < end), end]).sort()) {
    const [start, stop] = [from + grain(from, span), to - grain(to, span)];
    if (start < stop && expression.kind !== "series") bisect(start, stop);
    if (spent > budget.breaks) break;
    add(to);
    from = to;
  }
  return { breaks, unresolved: spent > budget.breaks || end < span[1] };
}

/** The stretches between breaks, each a little short of them, so that none holds one. */
export function piecesBetween(breaks: Break[], span: Range): Range[] {
  const cuts = [span[0], ...breaks.map((it) => it.at), span[1]];
  return cuts.slice(1).map((to, i) => [cuts[i] + grain(cuts[i], span), to - grain(to, span)]);
}
