/** Interval arithmetic on an expression's tree. Bounds are exact where each variable occurs once, and too wide elsewhere. */
import { degree } from "../../constants.ts";
import type { Expression } from "../expression/expression.ts";
import { functions } from "../expression/functions.ts";
import { tableBounds } from "./table.ts";

export type Range = readonly [number, number];
/** A range for each variable. One of no length pins its variable. */
export type Box = Readonly<Record<string, Range>>;

/** The worst that a function may do along one variable. */
export const [flat, smooth, kinked, jumping] = [0, 1, 2, 3];
export interface Enclosure {
  low: number;
  high: number;
  grade: number;
}
/** A rule's grade is that of the function itself, over the ranges of its arguments. */
type Rule = (a: Enclosure, b: Enclosure, c: Enclosure) => Enclosure;

const between = (p: number, q: number, grade = smooth) => ({ low: Math.min(p, q), high: Math.max(p, q), grade });
const holdsZero = (a: Enclosure) => a.low <= 0 && a.high >= 0;
const isZero = (a: Enclosure) => a.low === 0 && a.high === 0;
const truth = (always: boolean, ever: boolean) => between(Number(always), Number(ever), jumping);
const anything = between(-Infinity, Infinity);

function corners(f: (p: number, q: number) => number, a: Enclosure, b: Enclosure): Enclosure {
  const [p, q, r, s] = [f(a.low, b.low), f(a.low, b.high), f(a.high, b.low), f(a.high, b.high)];
  return { low: Math.min(p, q, r, s), high: Math.max(p, q, r, s), grade: smooth };
}

function monotone(name: string, grade = smooth, from = -Infinity, to = Infinity): [string, Rule] {
  const f = (at: number) => functions[name].evaluate(Math.min(Math.max(at, from), to), 0, 0);
  return [name, (a) => between(f(a.low), f(a.high), grade)];
}

/** Whether a range holds `phase`, give or take whole periods. */
const passes = (a: Enclosure, phase: number, period: number) =>
  Math.floor((a.high - phase) / period) >= Math.ceil((a.low - phase) / period);

function wave(name: string, crest: number, period: number): [string, Rule] {
  const [, ends] = monotone(name);
  const rule: Rule = (a) => {
    const { low, high } = ends(a, a, a);
    return between(passes(a, crest + period / 2, period) ? -1 : low, passes(a, crest, period) ? 1 : high);
  };
  return [name, rule];
}

function tangent(name: string, period: number): [string, Rule] {
  const [, ends] = monotone(name);
  return [name, (a) => (passes(a, period / 2, period) ? anything : ends(a, a, a))];
}

const times = (a: Enclosure, b: Enclosure) => corners((p, q) => p * q || 0, a, b);
const over = (a: Enclosure, b: Enclosure) =>
  holdsZero(b)
    ? times(a, between(b.low < 0 ? -Infinity : 1 / b.high, b.high > 0 ? Infinity : 1 / b.low))
    : corners((p, q) => p / q, a, b);
const size = (a: Enclosure) =>
  a.low < 0 && a.high > 0 ? between(0, Math.max(-a.low, a.high), kinked) : between(Math.abs(a.low), Math.abs(a.high));
const equal = (a: Enclosure, b: Enclosure) =>
  truth(a.low === b.high && a.high === b.low, a.low <= b.high && b.low <= a.high);
const not = (a: Enclosure) => truth(isZero(a), holdsZero(a));

/** Where one argument always wins, the other's breaks do not count. */
function pick(a: Enclosure, b: Enclosure, choose: (p: number, q: number) => number): Enclosure {
  const [low, high] = [choose(a.low, b.low), choose(a.high, b.high)];
  if (a.high <= b.low || b.high <= a.low) return low === a.low && high === a.high ? a : b;
  return { low, high, grade: a.grade || b.grade ? Math.max(a.grade, b.grade, kinked) : flat };
}

const rules: Record<string, Rule> = {
  ...Object.fromEntries([
    ...["unary -", "cbrt", "exp", "atan", "sinh", "tanh", "erf", "erfc"].map((it) => monotone(it)),
    ...["sqrt", "log", "log10", "log2"].map((it) => monotone(it, smooth, 0)),
    ...["asin", "acos"].map((it) => monotone(it, smooth, -1, 1)),
    ...["sign", "floor", "ceil", "round"].map((it) => monotone(it, jumping)),
    ...[wave("sin", Math.PI / 2, 2 * Math.PI), wave("cos", 0, 2 * Math.PI), tangent("tan", Math.PI)],
    ...[wave("sind", 90, 360), wave("cosd", 0, 360), tangent("tand", Math.PI / degree)],
  ]),
  "+": (a, b) => between(a.low + b.low, a.high + b.high),
  "-": (a, b) => between(a.low - b.high, a.high - b.low),
  "*": times,
  "/": over,
  "^": (a, b) => {
    if (b.low !== b.high && a.low < 0) return anything;
    if (b.low !== b.high || !Number.isInteger(b.low))
      return corners(Math.pow, between(Math.max(a.low, 0), Math.max(a.high, 0)), b);
    if (b.low % 2 === 0) return corners(Math.pow, size(a), b);
    return b.low < 0 ? over(between(1, 1), corners(Math.pow, a, size(b))) : corners(Math.pow, a, b);
  },
  "<": (a, b) => truth(a.high < b.low, a.low < b.high),
  "<=": (a, b) => truth(a.high <= b.low, a.low <= b.high),
  ">": (a, b) => truth(a.low > b.high, a.high > b.low),
  ">=": (a, b) => truth(a.low >= b.high, a.high >= b.low),
  "==": equal,
  "!=": (a, b) => not(equal(a, b)),
  "&&": (a, b) => truth(!holdsZero(a) && !holdsZero(b), !isZero(a) && !isZero(b)),
  "||": (a, b) => truth(!holdsZero(a) || !holdsZero(b), !isZero(a) || !isZero(b)),
  "!": not,
  abs: size,
  cosh: (a) => corners(Math.cosh, size(a), a),
  hypot: (a, b) => ({
    ...corners(Math.hypot, size(a), size(b)),
    grade: holdsZero(a) && holdsZero(b) ? kinked : smooth,
  }),
  atan2: (y, x) =>
    x.low <= 0 && holdsZero(y) && (y.low < 0 || x.high >= 0)
      ? between(y.low < 0 ? -Math.PI : 0, Math.PI, jumping)
      : corners(Math.atan2, y, x),
  mod: (a, b) => {
    const { low, high } = over(a, b);
    const turns = Math.floor(low);
    if (turns !== Math.floor(high)) return between(Math.min(b.low, 0), Math.max(b.high, 0), jumping);
    return corners((p, q) => p - q * turns, a, b);
  },
};

/** Bounds over a box, graded `along` one variable, or along all if none is named. */
export function enclose(expression: Expression, box: Box, along?: string): Enclosure {
  const found = rawEnclosure(expression, box, along);
  if (found.low === found.high) found.grade = flat;
  return found.low <= found.high ? found : { ...anything, grade: found.grade };
}

function rawEnclosure(expression: Expression, box: Box, along?: string): Enclosure {
  if (expression.kind === "number") return { low: expression.value, high: expression.value, grade: flat };
  if (expression.kind === "name") {
    const range = box[expression.name];
    return { low: range[0], high: range[1], grade: !along || along === expression.name ? smooth : flat };
  }
  if (expression.kind === "series") {
    const [low, high, broken] = tableBounds(expression, ...box.t);
    return { low, high, grade: along && along !== "t" ? flat : broken ? jumping : smooth };
  }
  const { name, args } = expression;
  const a = enclose(args[0], box, along);
  if (name === "if" && (isZero(a) || !holdsZero(a))) return enclose(args[isZero(a) ? 2 : 1], box, along);
  const b = args.length > 1 ? enclose(args[1], box, along) : a;
  const c = args.length > 2 ? enclose(args[2], box, along) : b;
  if (name === "min" || name === "max") return pick(a, b, Math[name]);
  if (name === "clamp") return pick(pick(a, b, Math.max), c, Math.min);
  if (name === "if")
    return between(Math.min(b.low, c.low), Math.max(b.high, c.high), a.grade ? jumping : Math.max(b.grade, c.grade));
  const { low, high, grade } = rules[name](a, b, c);
  const inherited = Math.max(a.grade, b.grade);
  return { low, high, grade: inherited && Math.max(inherited, grade) };
}

export const middleOf = ([from, to]: Range) => from + (to - from) / 2;

export function halves(box: Box, variable: string): Box[] {
  const [from, to] = box[variable];
  const middle = middleOf(box[variable]);
  return [
    { ...box, [variable]: [from, middle] },
    { ...box, [variable]: [middle, to] },
  ];
}

export function centreOf(box: Box): Record<string, number> {
  const centre: Record<string, number> = {};
  for (const name in box) centre[name] = middleOf(box[name]);
  return centre;
}
