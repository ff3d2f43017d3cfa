/** The two ends of a line. At each, either the field's value is given, or the flux that enters. */

import { curveOf, type Expression, number } from "../../scene/expression/expression.ts";
import { Forcing } from "../../scene/forcing/forcing.ts";
import { SceneProblem } from "../../scene/problem.ts";
import type { Input, Setting } from "./features.ts";

export interface End {
  /** Whether `given` is the value, rather than the flux. */
  held: boolean;
  given: Expression;
}
export type Ends = [End, End];

type Section = Record<string, Expression | undefined>;

/** An end that is left out takes no flux. `path` is that of the boundaries, and `valueKey` names a given value. */
export function endsOf(boundaries: { xMin?: Section; xMax?: Section }, path: string, valueKey: string): Ends {
  const endOf = (key: "xMin" | "xMax"): End => {
    const { [valueKey]: value, flux } = boundaries[key] ?? {};
    if (boundaries[key] && !value === !flux)
      throw new SceneProblem(`${path}.${key}`, `must have either ${valueKey} or flux. Give one of the two.`);
    return { held: value !== undefined, given: value ?? flux ?? number(0) };
  };
  return [endOf("xMin"), endOf("xMax")];
}

export function endInputs(ends: Ends, path: string, valueKey: string): Input[] {
  return ends.map(({ held, given }, i) => [
    `${path}.${i ? "xMax" : "xMin"}.${held ? valueKey : "flux"}`,
    given,
    held ? "level" : "amount",
  ]);
}

/** A bit for each end that is held, as kernels read it from HELD_ENDS. */
export function heldBits(ends: End[]): number {
  return ends.reduce((bits, end, i) => bits | (Number(end.held) << i), 0);
}

/** The least and the greatest value that a field starts with or is held at. `key` names its start. */
export function rangeOf(
  start: Expression,
  key: string,
  ends: Ends,
  { domain, duration, parameters }: Setting,
): [number, number] {
  const initial = new Forcing(start, parameters, ["x"]).bounds({ x: domain });
  if (!Number.isFinite(initial.most - initial.least))
    throw new SceneProblem(
      key,
      "is not a finite number everywhere in the domain. Check its roots, logarithms and divisions.",
    );
  const held = ends
    .filter((it) => it.held)
    .map((it) => new Forcing(it.given, parameters, ["t"]).bounds({ t: [0, duration] }));
  const bounds = [initial, ...held].flatMap((it) => [it.least, it.most]).filter(Number.isFinite);
  return [Math.min(...bounds), Math.max(...bounds)];
}

/** Whether a field's start disagrees with a held end by more than `slack`. */
export function startsOffEnds(start: Expression, ends: Ends, { domain, parameters }: Setting, slack: number): boolean {
  const initial = curveOf(start, parameters, "x");
  return ends.some(
    ({ held, given }, i) => held && Math.abs(curveOf(given, parameters, "t")(0) - initial(domain[i])) > slack,
  );
}
