/** Cycles of reactions, and the equilibrium that a run may start from. */
import { solveDense } from "../../numerics/dense.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import { massAction, massActionSlope, surfaceLaw } from "./kinetics.ts";
import { type Mechanism, type Reaction, type SurfaceReaction, yieldOf } from "./mechanism.ts";

/** Rounded constants are forgiven up to this much in ln K, which is 1.3 mV. */
const allowedMismatch = 0.05;

const isReversible = (it: Reaction) => it.forward > 0 && it.backward > 0;

/** The independent ways to combine `rows` into nothing, each as a multiple of every row. */
function cyclesOf(rows: number[][]): number[][] {
  const basis: { pivot: number; row: number[] }[] = [];
  const cycles: number[][] = [];
  for (const [i, given] of rows.entries()) {
    let row = [...given, ...rows.map((_, j) => Number(i === j))];
    for (const known of basis) {
      const multiple = row[known.pivot] / known.row[known.pivot];
      row = row.map((it, j) => it - multiple * known.row[j]);
    }
    row = row.map((it) => (Math.abs(it) < 1e-9 ? 0 : it));
    const pivot = row.findIndex((it) => it !== 0);
    if (pivot < given.length) basis.push({ pivot, row });
    else cycles.push(row.slice(given.length));
  }
  return cycles;
}

function namesIn(cycle: number[], reactions: Reaction[]): string {
  const positions = reactions.filter((_, i) => cycle[i] !== 0).map((it) => it.position);
  return positions
    .sort((a, b) => a - b)
    .map((it) => `reactions.${it}`)
    .join(", ");
}

/** Round a cycle the equilibrium constants must multiply to 1, or the mechanism would run by itself for ever. */
export function cycleWarnings({ species, homogeneous, surface, f }: Mechanism): string[] {
  const reactions: (Reaction & Partial<SurfaceReaction>)[] = [...surface, ...homogeneous].filter(isReversible);
  if (reactions.length < 2) return [];
  const logK = reactions.map(
    (it) => Math.log(it.forward / it.backward) + (it.electrons ?? 0) * f * (it.potential ?? 0),
  );
  const rows = reactions.map((it) => [...species.map((_, s) => yieldOf(it, s)), it.electrons ?? 0]);
  return cyclesOf(rows).flatMap((cycle) => {
    const mismatch = cycle.reduce((sum, multiple, i) => sum + multiple * logK[i], 0);
    if (Math.abs(mismatch) <= allowedMismatch) return [];
    const last = reactions[cycle.findLastIndex((it) => it !== 0)];
    const remedy = last.electrons
      ? `give reactions.${last.position} the potential ${show((last.potential ?? 0) - mismatch / (last.electrons * f))} V`
      : `give reactions.${last.position} the equilibrium constant ${show((last.forward / last.backward) * Math.exp(-mismatch))} (SI)`;
    return `The thermodynamic cycle of ${namesIn(cycle, reactions)} is inconsistent: its equilibrium constants multiply to ${show(Math.exp(mismatch))}, not 1. To close it, ${remedy}.`;
  });
}

/** In a closed loop of surface steps that are all at equilibrium, nothing says how the flux divides. */
export function checkEquilibriumLoops({ species, surface }: Mechanism): void {
  const instant = surface.filter((it) => it.rateConstant === Infinity);
  const [loop] = cyclesOf(instant.map((it) => species.map((_, s) => yieldOf(it, s))));
  if (!loop) return;
  throw new SceneProblem(
    ["reactions", instant[loop.findLastIndex((it) => it !== 0)].position],
    `closes a loop of steps that are all at equilibrium (${namesIn(loop, instant)}). Remove one, which the others imply, or give it a finite rate.`,
  );
}

/** How far each reaction runs in one linearised backward Euler step. */
function extentsOver(step: number, reactions: Reaction[], yields: number[][], amounts: number[]): Float64Array {
  const slope = (side: number[], j: number) =>
    side.reduce((sum, s, place) => sum + massActionSlope(side, place, amounts) * yields[j][s], 0);
  const matrix = reactions.flatMap((it, i) =>
    reactions.map(
      (_, j) => Number(i === j) / step - it.forward * slope(it.reactants, j) + it.backward * slope(it.products, j),
    ),
  );
  const extents = Float64Array.from(
    reactions,
    (it) => it.forward * massAction(it.reactants, amounts) - it.backward * massAction(it.products, amounts),
  );
  solveDense(Float64Array.from(matrix), extents);
  return extents;
}

/** Runs reactions for ever longer steps until nothing is left to happen. Species before `firstFree` are held. */
function relaxed(given: Reaction[], start: number[], firstFree: number): number[] {
  const yields = given.map((it) => start.map((_, s) => (s < firstFree ? 0 : yieldOf(it, s))));
  const scale = Math.max(0, ...start.slice(firstFree));
  // Only the ratio of its constants matters, so each reaction is given the same pace.
  const reactions = given.map((it) => {
    const pace = (k: number, side: number[]) => side.reduce((p, s) => p * (s < firstFree ? start[s] : scale || 1), k);
    const sum = (pace(it.forward, it.reactants) + pace(it.backward, it.products)) / (scale || 1) || 1;
    return { ...it, forward: it.forward / sum, backward: it.backward / sum };
  });
  let amounts = start;
  for (let step = 1e-2, tries = 0; step < 1e20 && tries < 2000; tries++) {
    const extents = extentsOver(step, reactions, yields, amounts);
    const next = amounts.map((it, s) => extents.reduce((sum, extent, j) => sum + extent * yields[j][s], it));
    const sound = next.every((it) => it >= -1e-14 * scale && it < Infinity);
    if (sound) amounts = next;
    step *= sound ? 1.5 : 0.25;
  }
  return amounts;
}

/** The bulk with its reversible reactions at equilibrium, and the surface at equilibrium with it at `potential`. */
export function equilibrated(mechanism: Mechanism, potential: number): Mechanism {
  const { species, diffusing, homogeneous, surface, f } = mechanism;
  const given = species.map((it) => it.initial);
  const adsorbing = surface
    .filter((it) => isReversible(it) && [...it.reactants, ...it.products].some((s) => s >= diffusing))
    .map((it) => ({ ...it, ...surfaceLaw(it, f, potential) }));
  const amounts = relaxed(adsorbing, relaxed(homogeneous.filter(isReversible), given, 0), diffusing);
  return { ...mechanism, species: species.map((it, s) => ({ ...it, initial: Math.max(amounts[s], 0) })) };
}
