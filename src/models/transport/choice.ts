/** Picks a member's scheme, and tells what that scheme needs of the grid and the step. */

import { curveOf, dependsOn } from "../../scene/expression/expression.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import { type Features, featuresOf } from "../../solvers/line/curves.ts";
import { startsOffEnds } from "../../solvers/line/ends.ts";
import type { Needs } from "../../solvers/line/refinement.ts";
import type { Equations } from "./equation.ts";
import { type SchemeName, type TransportConfig, unknowns } from "./schema.ts";
import { schemes } from "./schemes/list.ts";

/** The growth over a whole run that still counts as stable. */
const unnoticedGrowth = 0.01;
/** The fewest cells of a result whose grid is chosen. */
const usualCells = 100;

export function featuresIn({ fields, parameters, domain, duration }: Equations): Features {
  const expressions = fields.flatMap((it) => [
    it.velocity,
    it.diffusivity,
    it.reaction,
    it.source,
    it.initialValue,
    ...it.ends.map((end) => end.given),
  ]);
  return featuresOf(expressions, unknowns, parameters, domain, duration);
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
export function schemeFor({ numerics }: TransportConfig, equations: Equations, features: () => Features): SchemeName {
  const { scheme: name = "exponential-compact", cells = usualCells } = numerics;
  const { lacks, peclet } = schemes[name];
  const lack = lacks?.(equations);
  if (numerics.scheme && lack)
    throw new SceneProblem(
      lack.key,
      `does not suit numerics.scheme ${name}, which needs ${lack.need}. Use flux-limited or nwaigwe, or leave the scheme out.`,
    );
  if (numerics.scheme) return name;
  const rough = lack || cellPeclet(equations, cells) > (peclet?.limit ?? 0) || hasJump(equations, features());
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

export function needsOf(name: SchemeName, equations: Equations, times: number[], features: () => Features): Needs {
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
export function isDiscontinuous(equations: Equations, features: () => Features): boolean {
  const { fields, extremes } = equations;
  return (
    extremes.some((it) => it.leastDiffusivity === 0) &&
    (fields.some((it) => dependsOn(it.velocity, ...unknowns)) || hasJump(equations, features()))
  );
}
