/** The base system of the acceptance cases, and ways to run and judge it. */
import { expect } from "vitest";
import { parseScene, solve } from "../../src/index.ts";

export const F = 96485.33212;
export const f = F / (8.314462618 * 298.15);
export const D = 1e-9;
export const area = 1e-5;

export const dissolved = (concentration = 0, diffusivity = D) => ({ diffusivity, concentration });
export const transfer = (keys = {}) => ({ equation: "O + e = R", potential: 0, ...keys });
export const cv = { type: "cyclic", potentials: [0.4, -0.4, 0.4], scanRate: 0.1 };

/** A jump from +0.4 V, sampled at `times`. */
export function stepTo(potential, times) {
  return { technique: { type: "step", from: 0.4, steps: [{ potential, duration: times.at(-1) }] }, output: { times } };
}

export function sceneOf(changes = {}) {
  const base = { electrode: { shape: "plane", area }, species: { O: dissolved(1), R: dissolved() } };
  return { model: "electrode", ...base, reactions: [transfer()], technique: cv, ...changes };
}

export async function solveScene(changes, options = {}) {
  return solve(await parseScene(sceneOf(changes)), { device: "cpu", threads: 1, ...options });
}

/** Every variable as a plain array. */
export async function run(changes, options = {}) {
  const result = await solveScene(changes, options);
  expect(result.failures).toEqual([]);
  return Object.fromEntries(Object.entries(result.variables).map(([name, it]) => [name, Array.from(it.data)]));
}

/** Each value within a share of its own expected value, or of `scale`. */
export function expectRelative(actual, expected, tolerance, scale = undefined) {
  const [found, wanted] = [[actual].flat(), [expected].flat()];
  expect(found.length).toBe(wanted.length);
  const worst = wanted.reduce((most, it, i) => Math.max(most, Math.abs((found[i] - it) / (scale ?? it))), 0);
  expect(worst, wanted.length <= 12 ? `${found} against ${wanted}` : undefined).toBeLessThanOrEqual(tolerance);
}

export const times = (factor, values) => values.map((it) => it * factor);
export const micro = (...values) => times(1e-6, values);
export const milli = (...values) => times(1e-3, values);

export const radius = 5e-6;
/** The steady limiting current of the disk, for a reduction. */
export const diskLimit = -4 * F * D * radius;
export const diskTime = radius ** 2 / D;

/** A disk in the papers' terms: potentials in RT/F, p² = F v a²/(RT D), K = k0 a/D and d = D_R/D_O. */
export function diskSweep(thetas, p, { K = undefined, alpha = undefined, d = 1 } = {}) {
  return {
    electrode: { shape: "disk", radius },
    species: { O: dissolved(1), R: dissolved(0, d * D) },
    reactions: [transfer(K ? { rateConstant: (K * D) / radius, alpha } : {})],
    technique: { type: "cyclic", potentials: times(1 / f, thetas), scanRate: p ** 2 / (f * diskTime) },
  };
}

/** A diffusion-limited step at a disk, sampled at τ = 4Dt/a². */
export function diskStep(taus) {
  return { electrode: { shape: "disk", radius }, ...stepTo(-0.6, times(diskTime / 4, taus)) };
}
