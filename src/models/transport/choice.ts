/** Picks a member's scheme, and tells what that scheme needs of the grid and the step. */

import { curveOf, dependsOn } from "../../scene/expression/expression.ts";
import { Forcing } from "../../scene/forcing/forcing.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import { endInputs, startsOffEnds } from "../../solvers/line/ends.ts";
import { type Detail, type Features, featuresOf, type Input } from "../../solvers/line/features.ts";
import { leftToMeans, type Needs } from "../../solvers/line/refinement.ts";
import type { Equations } from "./equation.ts";
import { type SchemeName, type TransportConfig, unknowns } from "./schema.ts";
import { schemes } from "./schemes/list.ts";

/** The growth over a whole run that still counts as stable. */
const unnoticedGrowth = 0.01;
/** The fewest cells of a result whose grid is chosen. */
const usualCells = 100;

export function featuresIn(equations: Equations): Features {
  const roles = {
    velocity: "level",
    diffusivity: "conductance",
    reaction: "amount",
    source: "amount",
    initialValue: "amount",
  } as const;
  const inputs = equations.fields.flatMap((field) => [
    ...Object.entries(roles).map(([key, role]): Input => [field.prefix + key, field[key as keyof typeof roles], role]),
    ...endInputs(field.ends, `${field.prefix}boundaries`, "value"),
  ]);
  return featuresOf(inputs, equations);
}

function cellPeclet({ extremes, domain }: Equations, cells: number): number {
  return Math.max(...extremes.map((it) => (it.speed * (domain[1] - domain[0])) / cells / it.leastDiffusivity || 0));
}

/** Whether anything that is given jumps, or a start disagrees with an end or with itself across the seam of a ring. */
function hasJump(equations: Equations, { layered, jumps }: Features): boolean {
  const { fields, ranges, periodic, domain, parameters } = equations;
  const startsWithJump = fields.some(({ initialValue, ends }, i) => {
    const slack = 1e-6 * (ranges[i][1] - ranges[i][0]);
    const [first, last] = domain.map(curveOf(initialValue, parameters, "x"));
    return periodic ? Math.abs(first - last) > slack : startsOffEnds(initialValue, ends, equations, slack);
  });
  return startsWithJump || layered || jumps.length > 0;
}

/** The exponential compact scheme where it applies and the solution is smooth, and otherwise the flux-limited one. */
export function schemeFor({ numerics }: TransportConfig, equations: Equations, features: Features): SchemeName {
  const { scheme: name = "exponential-compact", cells = usualCells } = numerics;
  const { lacks, peclet } = schemes[name];
  const lack = lacks?.(equations);
  if (numerics.scheme && lack)
    throw new SceneProblem(
      lack.key,
      `does not suit numerics.scheme ${name}, which needs ${lack.need}. Use flux-limited or nwaigwe, or leave the scheme out.`,
    );
  if (numerics.scheme) return name;
  const [from, to] = equations.domain;
  const isNarrow = features.inSpace.some((it) => it.integrable && it.width < leftToMeans.length * (to - from));
  const rough = lack || isNarrow || cellPeclet(equations, cells) > (peclet?.limit ?? 0) || hasJump(equations, features);
  return rough ? "flux-limited" : name;
}

export function pecletWarning(name: SchemeName, equations: Equations, cells: number): string | undefined {
  const { peclet } = schemes[name];
  const found = cellPeclet(equations, cells);
  if (!peclet || found <= peclet.limit * (1 + 1e-9)) return undefined;
  const enough = Number.isFinite(found)
    ? `numerics.cells of ${Math.ceil((cells * found) / peclet.limit - 1e-6)} or more, or `
    : "";
  return `The cell Péclet number is ${Number.isFinite(found) ? show(found) : "infinite"}, and above ${peclet.limit} ${name} ${peclet.effect}. Use ${enough}the flux-limited scheme.`;
}

/** Gives brief gusts their own speeds, and the equations the speed between them, so that short steps stay local. */
export function withGusts(equations: Equations, features: Features): [Equations, Features] {
  const { fields, ranges, extremes, parameters, domain, duration } = equations;
  const isGust = (it: Detail) => it.key.endsWith("velocity") && it.to - it.from < duration / 8;
  const gusts = features.inTime.filter(isGust).map((it) => [it.from - it.width, it.to + it.width]);
  if (gusts.length === 0) return [equations, features];
  const velocities = fields.map((it) => new Forcing(it.velocity, parameters, ["x", "t", ...unknowns]));
  const speedIn = (from: number, to: number) => {
    const box = {
      x: domain,
      t: [Math.max(from, 0), Math.min(to, duration)],
      u: ranges[0],
      u2: ranges[1] ?? ranges[0],
    } as const;
    const found = from < to ? velocities.map((it) => it.bounds(box)) : [];
    return Math.max(0, ...found.flatMap((it) => [it.most, -it.least]));
  };
  let [speed, calmFrom] = [0, 0];
  for (const [from, to] of [...gusts.sort((a, b) => a[0] - b[0]), [duration, duration]])
    [speed, calmFrom] = [Math.max(speed, speedIn(calmFrom, from)), Math.max(calmFrom, to)];
  const inTime = features.inTime.map((it) =>
    isGust(it) ? { ...it, speed: speedIn(it.from - it.width, it.to + it.width) } : it,
  );
  const calm = extremes.map((it) => ({ ...it, speed: Math.min(it.speed, speed) }));
  return Number.isNaN(speed)
    ? [equations, features]
    : [
        { ...equations, extremes: calm },
        { ...features, inTime },
      ];
}

export function needsOf(name: SchemeName, equations: Equations, times: number[], features: Features): Needs {
  const { fields, extremes, domain, duration } = equations;
  const scheme = schemes[name];
  // With D taken from the old values, a front that D dies out at can cross only a cell or two in a step.
  const lagsDiffusivity = fields.some(
    (it, i) => dependsOn(it.diffusivity, ...unknowns) && extremes[i].leastDiffusivity < 0.1 * extremes[i].diffusivity,
  );
  return {
    scheme: name,
    length: domain[1] - domain[0],
    duration,
    times,
    features,
    finiteVolumes: scheme.finiteVolumes ?? false,
    pace: scheme.evenSteps ? "even" : scheme.finiteVolumes ? "eased" : "free",
    longestStep: (h) => Math.min(...extremes.flatMap((it) => [h / it.speed, 0.5 / it.growth])),
    stepRatio: scheme.timeOrder === 1 || lagsDiffusivity ? 4 : 2,
    isStable: (h, dt) =>
      extremes.every(({ speed, decay, diffusivity, leastDiffusivity }) =>
        [...new Set([diffusivity, leastDiffusivity])].every((d) =>
          scheme.isStable(
            { courant: (speed * dt) / h, diffusion: (d * dt) / h ** 2, decay: decay * dt },
            (unnoticedGrowth * dt) / duration + 1e-14,
          ),
        ),
      ),
    work: ({ cells, step }) => (scheme.cost * fields.length * cells * duration) / step,
    gain: 2 ** Math.max(scheme.timeOrder, 2),
  };
}

/** Whether the field may hold discontinuities, which no grid resolves. */
export function isDiscontinuous(equations: Equations, features: Features): boolean {
  const { fields, extremes } = equations;
  return (
    extremes.some((it) => it.leastDiffusivity === 0) &&
    (fields.some((it) => dependsOn(it.velocity, ...unknowns)) || hasJump(equations, features))
  );
}
