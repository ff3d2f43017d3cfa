/** How far two runs of one member lie apart, against what its variables promise. */
import type { Layout, VariableLayout } from "../contract/model.ts";

type Values = ArrayLike<number>;

/** The largest difference, but for the places skipped. A NaN agrees with nothing. */
export function largestGap(coarse: Values, fine: Values, skips?: (i: number) => boolean): number {
  let largest = 0;
  for (let i = 0; i < fine.length; i++) {
    const gap = coarse[i] === fine[i] ? 0 : Math.abs(fine[i] - coarse[i]);
    if (!(gap <= largest) && !skips?.(i)) largest = gap >= 0 ? gap : Infinity;
  }
  return largest;
}

/** The same, once a share of the places is set aside as singular. NaN in both is left out. */
export function gapBelow(share: number, coarse: Values, fine: Values): number {
  if (share === 0) return largestGap(coarse, fine, (i) => Number.isNaN(coarse[i]) && Number.isNaN(fine[i]));
  const gaps = Float64Array.from(fine, (it, i) => Math.abs(it - coarse[i]));
  if (gaps.some((it, i) => Number.isNaN(it) && !(Number.isNaN(coarse[i]) && Number.isNaN(fine[i])))) return Infinity;
  const known = gaps.filter((it) => it >= 0).sort();
  return known[Math.ceil((known.length - 1) * (1 - share))] ?? 0;
}

/** One variable of one member, which may come in pieces. */
export class Comparison {
  private readonly variable: VariableLayout;
  gap = 0;
  private low = Infinity;
  private high = -Infinity;

  constructor(variable: VariableLayout) {
    this.variable = variable;
  }

  add(coarse: Values, fine: Values, offset = 0): this {
    const { gap, sparse } = this.variable;
    const isAbsent = (i: number) => Number.isNaN(coarse[i]) && Number.isNaN(fine[i]);
    const found = gap ? gap(coarse, fine, offset) : largestGap(coarse, fine, sparse ? isAbsent : undefined);
    this.gap = Math.max(this.gap, found >= 0 ? found : Infinity);
    for (let i = 0; i < fine.length; i++) {
      if (fine[i] < this.low && fine[i] > -Infinity) this.low = fine[i];
      if (fine[i] > this.high && fine[i] < Infinity) this.high = fine[i];
    }
    return this;
  }

  /** In the terms of the variable's tolerance. `known` is a scale that the run found beyond its outputs. */
  change(known = 0): number {
    const { relative, least = 0 } = this.variable;
    const scale = { range: this.high - this.low, size: Math.max(this.high, -this.low), found: 0 }[relative ?? "found"];
    return relative && this.gap > 0 ? this.gap / Math.max(scale, least, known || 0) : this.gap;
  }
}

/** The variables that a run is held to, with the error that each allows. */
export function promisedIn({ variables }: Layout): [name: string, variable: VariableLayout, tolerance: number][] {
  return Object.entries(variables).flatMap(([name, it]) =>
    it.tolerance === "diagnostic" ? [] : [[name, it, it.tolerance]],
  );
}

/** The variable that has changed most for its tolerance, and by how many times that. */
export function worstChange(
  layout: Layout,
  coarse: Record<string, Values>,
  fine: Record<string, Values>,
  scales: Record<string, number> = {},
): { name: string; excess: number } {
  const changes = promisedIn(layout).map(([name, variable, tolerance]) => ({
    name,
    excess: new Comparison(variable).add(coarse[name], fine[name]).change(scales[name]) / tolerance,
  }));
  return changes.reduce((a, b) => (b.excess > a.excess ? b : a));
}
