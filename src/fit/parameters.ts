/** The free parameters. The search sees each as a share, from 0 to 1, of the way between its bounds. */

import type { Model } from "../contract/model.ts";
import { leadingNumber } from "../io/text.ts";
import type { Data } from "../scene/document.ts";
import { readValue } from "../scene/fields.ts";
import { valueAt } from "../scene/paths.ts";
import { at, SceneProblem, splitPath, ValueProblem } from "../scene/problem.ts";
import { type Axis, numberIn, overridable, unitWritten } from "../scene/sweep.ts";
import { type FitKeys, maxParameters } from "./schema.ts";

/** Its one value is where the search starts. */
export interface Parameter extends Axis {
  from: number;
  to: number;
  isLog: boolean;
  /** The unit that its bounds were written in, or "". */
  shownUnit: string;
}

export function valueOfShare({ from, to, isLog }: Parameter, share: number): number {
  const value = isLog ? from * (to / from) ** share : from + share * (to - from);
  return share >= 1 ? to : Math.min(Math.max(value, from), to);
}

export function shareOfValue({ from, to, isLog }: Parameter, value: number): number {
  return isLog ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from);
}

/** The value's change for a unit of its share. */
export function slopeAt({ from, to, isLog }: Parameter, value: number): number {
  return isLog ? value * Math.log(to / from) : to - from;
}

/** The scene's own value, if that is a number within the bounds, and else the middle. */
function startOf(parameter: Parameter, data: Data): number {
  const given = valueAt(data, parameter.path);
  try {
    const value = readValue(given, parameter.rule.unit);
    if (typeof value === "number" && value >= parameter.from && value <= parameter.to) return value;
  } catch (error) {
    if (!(error instanceof ValueProblem)) throw error;
  }
  return valueOfShare(parameter, 0.5);
}

export function readParameters(given: FitKeys["parameters"], data: Data, model: Model): Parameter[] {
  const entries = Object.entries(given);
  if (entries.length > maxParameters)
    throw new SceneProblem("fit.parameters", `names ${entries.length} keys. Name at most ${maxParameters}.`);
  return entries.map(([key, bounds]) => {
    const [place, path] = [["fit", "parameters", key], splitPath(key)];
    const rule = overridable(model.schema, path, place);
    if (!rule || rule.whole)
      throw new SceneProblem(
        place,
        `is not ${rule ? "continuous" : "a number"}, so it cannot be fitted. Vary it under members.`,
      );
    const [from, to] = (["from", "to"] as const).map((end) => at([...place, end], () => numberIn(bounds[end], rule)));
    if (!(to > from)) throw new SceneProblem([...place, "to"], "is not above from. Swap the two, or widen the range.");
    if (bounds.spacing === "log" && !(from > 0))
      throw new SceneProblem([...place, "spacing"], "is log, so from must be above 0.");
    const written = [bounds.from, bounds.to].find((it) => unitWritten(it) !== "1") ?? bounds.from;
    const parameter: Parameter = {
      key,
      path,
      place,
      rule,
      units: rule.unit ?? unitWritten(written),
      values: new Float64Array(1),
      written,
      from,
      to,
      isLog: bounds.spacing ? bounds.spacing === "log" : from > 0 && to >= 10 * from,
      shownUnit: String(written).trim().replace(leadingNumber, "").trim(),
    };
    parameter.values[0] = startOf(parameter, data);
    return parameter;
  });
}
