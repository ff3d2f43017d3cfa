/** The quantiles that confidence intervals need. */

/** Of the normal distribution, at 97.5 % and at 99.9 %. */
const [z975, z999] = [1.959963984540054, 3.090232306167813];

/** Student's t at 97.5 %: closed forms for 1 and 2 degrees of freedom, then Abramowitz and Stegun 26.7.5. */
export function student975(freedom: number): number {
  if (freedom === 1) return Math.tan(0.475 * Math.PI);
  if (freedom === 2) return 0.95 * Math.sqrt(2 / (1 - 0.95 ** 2));
  const z2 = z975 ** 2;
  const terms = [
    1,
    (z2 + 1) / 4,
    ((5 * z2 + 16) * z2 + 3) / 96,
    (((3 * z2 + 19) * z2 + 17) * z2 - 15) / 384,
    ((((79 * z2 + 776) * z2 + 1482) * z2 - 1920) * z2 - 945) / 92160,
  ];
  return z975 * terms.reduce((sum, it, k) => sum + it / freedom ** k, 0);
}

/** χ² at 99.9 %, by Wilson and Hilferty's cube. */
export function chiSquare999(freedom: number): number {
  const spread = 2 / (9 * freedom);
  return freedom * (1 - spread + z999 * Math.sqrt(spread)) ** 3;
}
