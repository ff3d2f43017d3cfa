/** Rate laws: mass action, and Nernst, Butler-Volmer and Marcus-Hush-Chidsey transfers. */
import type { SurfaceReaction } from "./mechanism.ts";

/**
 * resistance · rate = forward Π reactants − backward Π products. For a transfer the resistance is 1/(kf + kb), so
 * Nernst's law is the case 0, and no overpotential overflows or cancels.
 */
export interface SurfaceLaw {
  resistance: number;
  forward: number;
  backward: number;
}

const largestExponent = 600;

/** ln of the integral over x of exp(−(x − L − p)²/4L)/(1 + eˣ), for p ≤ 0. The trapezium rule converges geometrically. */
function logMarcusIntegral(L: number, p: number): number {
  const crest = Math.min(L + p, 0);
  const logHeight = -((crest - L - p) ** 2) / (4 * L);
  const spacing = Math.min(0.7, Math.sqrt(L));
  const reach = Math.ceil(Math.sqrt(140 * L) / spacing);
  let sum = 0;
  for (let i = -reach; i <= reach; i++) {
    const x = crest + i * spacing;
    sum += Math.exp(-((x - L - p) ** 2) / (4 * L) - logHeight - Math.max(x, 0)) / (1 + Math.exp(-Math.abs(x)));
  }
  return logHeight + Math.log(sum * spacing);
}

/** The faster of kf and kb, over k0, at p = nF(E − E0)/RT. The other is exp(−|p|) times it. */
function fasterRate({ alpha, reorganisation: L }: SurfaceReaction, p: number): number {
  if (L) return Math.exp(logMarcusIntegral(L, -Math.abs(p)) - logMarcusIntegral(L, 0));
  return Math.exp(p < 0 ? -alpha * p : (1 - alpha) * p);
}

export function surfaceLaw(reaction: SurfaceReaction, f: number, potential: number): SurfaceLaw {
  const { electrons, rateConstant, forward, backward } = reaction;
  if (electrons === 0) return { resistance: 1 / rateConstant, forward, backward };
  const p = Math.max(-largestExponent, Math.min(largestExponent, electrons * f * (potential - reaction.potential)));
  const ratio = Math.exp(-Math.abs(p));
  const favoured = 1 / (1 + ratio);
  return {
    resistance: rateConstant === Infinity ? 0 : favoured / (rateConstant * fasterRate(reaction, p)),
    forward: forward * favoured * (p < 0 ? 1 : ratio),
    backward: backward * favoured * (p < 0 ? ratio : 1),
  };
}

/**
 * The product of the amounts of `side`, which start at `offset`. It is negative if any of them is, so that a reaction
 * undoes a small undershoot, where a plain product of two would feed it.
 */
export function massAction(side: number[], amounts: ArrayLike<number>, offset = 0): number {
  let product = 1;
  let sign = 1;
  for (let i = 0; i < side.length; i++) {
    const amount = amounts[offset + side[i]];
    product *= Math.abs(amount);
    if (amount < 0) sign = -1;
  }
  return sign * product;
}

/** The derivative of `massAction` by the molecule at `place` in `side`. */
export function massActionSlope(side: number[], place: number, amounts: ArrayLike<number>, offset = 0): number {
  let product = 1;
  let sign = 1;
  for (let i = 0; i < side.length; i++) {
    if (i === place) continue;
    const amount = amounts[offset + side[i]];
    product *= Math.abs(amount);
    if (amount < 0 && amounts[offset + side[place]] >= 0) sign = -1;
  }
  return sign * product;
}
