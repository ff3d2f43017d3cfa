/** erf and erfc in f64: a series of positive terms near zero, and Laplace's continued fraction in the tails. */

const crossover = 1.5;

export function erf(x: number): number {
  if (Math.abs(x) >= crossover) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  let sum = 1;
  for (let n = 24; n > 0; n--) sum = 1 + (sum * 2 * x * x) / (2 * n + 1);
  return (2 * x * Math.exp(-x * x) * sum) / Math.sqrt(Math.PI);
}

export function erfc(x: number): number {
  if (!(x >= crossover)) return 1 - erf(x);
  let denominator = x;
  for (let n = 100; n > 0; n--) denominator = x + n / 2 / denominator;
  return Math.exp(-x * x) / (Math.sqrt(Math.PI) * denominator);
}
