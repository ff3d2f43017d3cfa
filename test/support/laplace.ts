/** Laplace transforms, and their inverses. Complex numbers are pairs. */
import { range } from "./numbers.ts";

export const add = (a, b) => [a[0] + b[0], a[1] + b[1]];
export const scale = (a, k) => [a[0] * k, a[1] * k];
export const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const over = (a, b) => scale(times(a, [b[0], -b[1]]), 1 / (b[0] ** 2 + b[1] ** 2));
export const exp = ([re, im]) => scale([Math.cos(im), Math.sin(im)], Math.exp(re));
export const log = ([re, im]) => [Math.log(Math.hypot(re, im)), Math.atan2(im, re)];
export const power = (a, p) => exp(scale(log(a), p));

/** Inverts along a vertical line, by Abate and Whitt's Euler summation. It is good to about 1e-8. */
export function inverse(transform, t) {
  const [shift, terms, averaged] = [20, 80, 20];
  let sum = 0;
  let sums = range(terms + averaged + 1, (k) => {
    sum += (k ? (-1) ** k : 0.5) * transform([shift / (2 * t), (Math.PI * k) / t])[0];
    return sum;
  }).slice(terms);
  while (sums.length > 1) sums = sums.slice(1).map((it, i) => (it + sums[i]) / 2);
  return (Math.exp(shift / 2) / t) * sums[0];
}
