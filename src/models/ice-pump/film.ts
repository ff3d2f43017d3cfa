/** The film of water on the surface: dθ/dt = supply - E(T) P(v) - W (1 - e^-v), with v = θ in monolayers. */
import { monolayer, volatility } from "../../planet/adsorption.ts";

/** Molecules/(m² s). */
export interface Budget {
  supply: number;
  weathering: number;
}

export interface Film {
  /** At the end of each step. It is NaN where ice piles up without end. */
  coverage: Float64Array;
  /** The mean of E P. */
  desorption: number;
}

/** Monolayers. A film this thick behaves as ice. */
const thickest = 1000;
const settled = 1e-10;

export const mean = (values: Float64Array) => values.reduce((a, b) => a + b, 0) / values.length;

/** The root of a rising function between 0 and `high`, by Newton's method kept within a bracket. */
function rootOf(f: (x: number) => { value: number; slope: number }, guess: number, high: number): number {
  let [low, x] = [0, Math.min(guess, high)];
  for (let i = 0; i < 200; i++) {
    const { value, slope } = f(x);
    const next = x - value / slope;
    if (Math.abs(next - x) <= settled * x) return next;
    if (value > 0) high = x;
    else low = x;
    x = next > low && next < high ? next : (low + high) / 2;
  }
  return x;
}

/** One cycle by backward Euler. Returns the last coverage's derivative by the first. */
function runCycle(
  start: number,
  rates: Float64Array,
  { supply, weathering }: Budget,
  step: number,
  film: Film,
): number {
  const h = step / monolayer;
  let [v, derivative] = [start, 1];
  film.desorption = 0;
  for (const [i, rate] of rates.entries()) {
    const supplied = v + h * supply;
    const balance = (x: number) => {
      const { value, slope } = volatility(x);
      return {
        value: x + h * (rate * value - weathering * Math.expm1(-x)) - supplied,
        slope: 1 + h * (rate * slope + weathering * Math.exp(-x)),
      };
    };
    v = film.coverage[i] = rootOf(balance, v, supplied);
    derivative /= balance(v).slope;
    film.desorption += (rate * volatility(v).value) / rates.length;
  }
  return derivative;
}

/** The share of the supply that a periodic film neither gives off nor loses to weathering. */
export function imbalanceOf({ coverage, desorption }: Film, { supply, weathering }: Budget): number {
  if (Number.isNaN(coverage[0]) || supply === 0) return 0;
  return Math.abs((desorption - weathering * mean(coverage.map((v) => Math.expm1(-v)))) / supply - 1);
}

/** The film that repeats. `rates` are those of ice, at the end of each step of a cycle. */
export function periodicFilm(rates: Float64Array, budget: Budget, period: number): Film {
  const film = { coverage: new Float64Array(rates.length), desorption: mean(rates) };
  if (budget.supply >= budget.weathering + film.desorption)
    return { ...film, coverage: film.coverage.fill(Number.NaN) };
  const loss = (start: number) => {
    const derivative = runCycle(start, rates, budget, period / rates.length, film);
    return { value: start - film.coverage[rates.length - 1], slope: 1 - derivative };
  };
  rootOf(loss, 0, thickest + (budget.supply * period) / monolayer);
  return film;
}
