/** Exact solutions of the linear conduction laws, from their Laplace transforms. */
import { add, exp, inverse, log, over, power, scale, times } from "../support/laplace.ts";
import { range } from "../support/numbers.ts";

const pairs = [
  [1, 0],
  [0.4, 0.25],
  [0.6, 0.5],
  [0.8, 0.75],
];

/** The two laws of Želi and Zorica: as a scene gives them, and their symbols Φ(s). */
export const laws = {
  "multi-term": {
    keys: { type: "multi-term", terms: pairs.map(([coefficient, order]) => ({ coefficient, order })) },
    symbol: (s) => pairs.map(([c, order]) => scale(power(s, order), c)).reduce(add),
  },
  "power-type": { keys: { type: "power-type", relaxationTime: 1 }, symbol: (s) => over(add(s, [-1, 0]), log(s)) },
};

/** The temperature on an endless line after a unit of heat is put at the origin. */
export function pointSource({ symbol }, x, t) {
  return inverse(
    (s) => scale(times(power(over(symbol(s), s), 0.5), exp(scale(power(times(s, symbol(s)), 0.5), -Math.abs(x)))), 0.5),
    t,
  );
}

export const spread = 5e-4;

/** The temperature and flux at time t between insulated ends at ±0.8, from a Gaussian start that holds 1e-3. */
export function fromGaussian({ symbol }, t) {
  const modes = range(60, (n) => {
    const k = (n * Math.PI) / 0.8;
    const start = ((n ? 2 : 1) * 1e-3 * Math.exp(-spread * k * k)) / 1.6;
    const flux = (s) => over([start, 0], add(times(s, symbol(s)), [k * k, 0]));
    return { k, temperature: inverse((s) => times(flux(s), symbol(s)), t), flux: k * inverse(flux, t) };
  });
  return {
    temperature: (x) => modes.reduce((sum, it) => sum + it.temperature * Math.cos(it.k * x), 0),
    flux: (x) => modes.reduce((sum, it) => sum + it.flux * Math.sin(it.k * x), 0),
  };
}

/** Fourier's law on a unit slab with insulated ends: the far side after a unit of heat enters evenly over `pulse`. */
export function farSideAfterFlash(pulse, t) {
  const mode = (rate) => (Math.exp(-rate * (t - pulse)) - Math.exp(-rate * t)) / (rate * pulse);
  return range(200, (i) => 2 * (-1) ** (i + 1) * mode(((i + 1) * Math.PI) ** 2)).reduce((a, b) => a + b, 1);
}
