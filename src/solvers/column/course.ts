/** The course in time of one property over a run: its range, its mean, and what the steps must not pass over. */
import { dependsOn, type Expression, type Values } from "../../scene/expression/expression.ts";
import { type Feature, Forcing } from "../../scene/forcing/forcing.ts";

export interface Corner {
  at: number;
  jumps: boolean;
  /** The change of slope, in the property's unit a second. */
  bend: number;
}

export interface Course {
  least: number;
  most: number;
  mean: number;
  /** Of the sine wave that is as brief as its briefest feature. Infinite for a straight line. */
  period: number;
  corners: Corner[];
  /** Pulses, edges and oscillations, without the flat stretches between jumps. */
  bends: Feature[];
  unresolved: boolean;
}

const known = new WeakMap<object, Course[]>();

/** The parts of a mixed expression that depend on time alone, which its course at one place may hide. */
function timeParts(expression: Expression): Expression[] {
  if (!dependsOn(expression, "t")) return [];
  if (!dependsOn(expression, "z", "T", "incidence")) return [expression];
  return expression.kind === "call" ? expression.args.flatMap(timeParts) : [];
}

/** A periodic course has a corner where it starts again. */
function cornersOf(forcing: Forcing, duration: number, periodic: boolean, range: number): Corner[] {
  const curve = forcing.curve("t");
  const { breaks } = forcing.survey("t", { t: [0, duration] });
  const leaving = (at: number, towards: number) => {
    const h = (towards - at) / 1024;
    return (curve(at + 2 * h) - curve(at + h)) / h;
  };
  const corners = breaks.map(({ at, jump }, i) => ({
    at,
    jumps: jump !== 0,
    bend: Math.abs(leaving(at, breaks[i + 1]?.at ?? duration) - leaving(at, breaks[i - 1]?.at ?? 0)),
  }));
  if (!periodic) return corners;
  const jumps = Math.abs(curve(1e-14 * duration) - curve((1 - 1e-14) * duration)) > 1e-6 * range;
  const bend = Math.abs(leaving(0, breaks[0]?.at ?? duration) - leaving(duration, breaks.at(-1)?.at ?? 0));
  return jumps || breaks.length > 0 ? [{ at: 0, jumps, bend }, ...corners] : corners;
}

/** `values` hold every variable but time. */
export function courseOf(expression: Expression, values: Values, duration: number, periodic: boolean): Course {
  const box = { t: [0, duration] } as const;
  const forcing = new Forcing(expression, values, ["t"]);
  const bounds = forcing.bounds(box);
  const remembered = known.get(bounds) ?? [];
  const isMixed = dependsOn(expression, "z", "T", "incidence");
  if (remembered[Number(periodic)] && !isMixed) return remembered[Number(periodic)];

  const { least, most } = bounds;
  const parts = isMixed ? timeParts(expression).map((it) => new Forcing(it, values, ["t"])) : [];
  const surveys = [forcing, ...parts].map((it) => it.survey("t", box));
  const corners = [
    ...(dependsOn(forcing.expression, "t") ? cornersOf(forcing, duration, periodic, most - least) : []),
    ...surveys.slice(1).flatMap(({ breaks }) => breaks.map(({ at, jump }) => ({ at, jumps: jump !== 0, bend: 0 }))),
  ];
  const edges = new Set([0, duration, ...corners.filter((it) => it.jumps).map((it) => it.at)]);
  const features = surveys.flatMap((it) => it.features);
  const jumps = corners.some((it) => it.jumps);
  const isFlat = ({ from, to }: Feature) => jumps && edges.has(from) && edges.has(to);
  const course = {
    least,
    most,
    mean: forcing.mean(box).value,
    period: 2 * features.reduce((width, it) => Math.min(width, it.width), Infinity),
    corners,
    bends: features.filter((it) => !isFlat(it)),
    unresolved: surveys.some((it) => it.unresolved),
  };
  if (!isMixed) known.set(bounds, Object.assign(remembered, { [Number(periodic)]: course }));
  return course;
}
