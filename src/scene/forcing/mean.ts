/** An expression's mean over a box: exact for tables, and otherwise by Gauss's rules on boxes whose bounds hide nothing. */
import { call, type Expression, evaluate, isTruth } from "../expression/expression.ts";
import { type Box, centreOf, enclose, halves, kinked } from "./interval.ts";
import { breaksOn, freeIn } from "./search.ts";
import { tableIntegral } from "./table.ts";

export interface Mean {
  value: number;
  /** An estimate. It is above the tolerance only if the budget ran out. */
  error: number;
}

/** Gauss and Legendre's nodes on [-1, 1] and their weights, for 2 to 5 points, without their mirror images. */
const gauss = [
  [[0.5773502691896257, 1]],
  [
    [0, 8 / 9],
    [0.7745966692414834, 5 / 9],
  ],
  [
    [0.3399810435848563, 0.6521451548625461],
    [0.8611363115940526, 0.3478548451374538],
  ],
  [
    [0, 128 / 225],
    [0.5384693101056831, 0.4786286704993665],
    [0.906179845938664, 0.2369268850561891],
  ],
].map((half) => half.flatMap(([at, weight]) => (at ? [-at, at] : [0]).map((it) => [(1 + it) / 2, weight / 2])));
/** Along one variable, and over several: the rules compared, the relative tolerance, and the most boxes split. */
const effort = [
  { rules: gauss.slice(2), tolerance: 1e-7, budget: 2 ** 17 },
  { rules: gauss.slice(0, 2), tolerance: 1e-3, budget: 2 ** 11 },
];

export function meanOf(expression: Expression, box: Box): Mean {
  const free = freeIn(expression, box);
  if (free.length === 0) return { value: evaluate(expression, centreOf(box)), error: 0 };
  if (expression.kind === "series")
    return { value: tableIntegral(expression, ...box.t) / (box.t[1] - box.t[0]), error: 0 };
  if (expression.kind !== "call") return { value: evaluate(expression, centreOf(box)), error: 0 };
  const { name, args } = expression;
  // A switch that is independent of what it chooses between is a factor too.
  const apart = (other: Expression) => !freeIn(other, box).some((it) => freeIn(args[0], box).includes(it));
  if (free.length > 1 && name === "if" && isTruth(args[0]) && args.slice(1).every(apart)) {
    const share = meanOf(args[0], box);
    const [a, b] = [share.value, 1 - share.value].map((it, i) =>
      it ? meanOf(args[i + 1], box) : { value: 0, error: 0 },
    );
    const error = share.error * Math.abs(a.value - b.value) + a.error + b.error;
    return { value: share.value * a.value + (1 - share.value) * b.value, error };
  }
  if (name === "&&" && args.every(isTruth) && apart(args[1])) return meanOf(call("*", ...args), box);
  const shared = () => freeIn(args[1], box).filter((it) => name === "/" || freeIn(args[0], box).includes(it));
  // The mean passes through sums, and through products of factors with no variable in common.
  if (!["+", "-", "unary -"].includes(name) && (!["*", "/"].includes(name) || shared().length > 0))
    return quadrature(expression, box, free);
  const [a, b = { value: 0, error: 0 }] = args.map((it) => meanOf(it, box));
  if (name === "/") return { value: a.value / b.value, error: a.error / Math.abs(b.value) };
  if (name === "*")
    return { value: a.value * b.value, error: Math.abs(a.error * b.value) + Math.abs(b.error * a.value) };
  return {
    value: name === "+" ? a.value + b.value : name === "-" ? a.value - b.value : -a.value,
    error: a.error + b.error,
  };
}

function quadrature(expression: Expression, box: Box, free: string[]): Mean {
  const whole = enclose(expression, box);
  if (whole.low === whole.high) return { value: whole.low, error: 0 };
  const { rules, tolerance, budget } = effort[Number(free.length > 1)];
  const point = centreOf(box);
  const measure = (part: Box, share: number, depth: number) => {
    const { low, high, grade } = part === box ? whole : enclose(expression, part);
    let [least, most] = [Infinity, -Infinity];
    const sum = (rule: number[][], axis: number): number => {
      if (axis === free.length) {
        const value = evaluate(expression, point);
        least = Math.min(least, value);
        most = Math.max(most, value);
        return value;
      }
      const [from, to] = part[free[axis]];
      let total = 0;
      for (const [at, weight] of rule) {
        point[free[axis]] = from + at * (to - from);
        total += weight * sum(rule, axis + 1);
      }
      return total;
    };
    const [rough, value] = [sum(rules[0], 0), sum(rules[1], 0)];
    const largest = Math.max(-least, most);
    const hides = Math.max(high - most, least - low) > most - least + 0.02 * largest;
    // Infinite bounds are split until they close, or prove to be a pole, for which the samples must speak.
    const width = high - low < Infinity || depth < 40 * free.length ? high - low : most - least;
    const error = hides ? width : Math.abs(value - rough) + (grade >= kinked && free.length > 1 ? width / 16 : 0);
    return { part, share, depth, value: share * value, error: share * error, size: share * largest };
  };
  const [along] = free;
  const [from, to] = box[along];
  const found = free.length === 1 && whole.grade >= kinked ? breaksOn(expression, box, along) : undefined;
  const cuts = [from, ...(found?.breaks ?? []).map((it) => it.at), to];
  let parts = cuts.slice(1).map((end, i) => {
    // The bounds must not reach across the breaks.
    const margin = 2 ** -47 * Math.max(Math.abs(cuts[i]), Math.abs(end));
    const part = found ? { ...box, [along]: [cuts[i] + margin, end - margin] as const } : box;
    return measure(part, (end - cuts[i]) / (to - from), 0);
  });
  for (let spent = 0; ; ) {
    let [value, error, size] = [0, 0, 0];
    for (const it of parts) [value, error, size] = [value + it.value, error + it.error, size + it.size];
    const before = parts.length;
    if (error > tolerance * size && spent < budget)
      parts = parts.flatMap((it) =>
        it.error * before < error / 2 || it.depth >= 60 * free.length
          ? [it]
          : halves(it.part, free[it.depth % free.length]).map((half) => measure(half, it.share / 2, it.depth + 1)),
      );
    if (parts.length === before) return { value, error: found?.unresolved ? Math.max(error, size) : error };
    spent += parts.length - before;
  }
}
