/** Water adsorbed on lunar soil, after Schorghofer (2022). Coverage is in monolayers, and rates in molecules/(m² s). */

/** Molecules per m². */
export const monolayer = 1e19;
/** 0.45 eV over Boltzmann's constant, K. */
const bindingTemperature = 0.45 / 8.617333262e-5;
const thinFilm = 2.45;
const betConstant = 8.231;

/** Of amorphous ice, into a vacuum. */
export function sublimationRate(T: number): number {
  return 1.82e25 * T ** 3.5 * Math.exp(-bindingTemperature / T);
}

/** The rate of desorption over that of ice, and its derivative by coverage. */
export function volatility(v: number): { value: number; slope: number } {
  if (v < thinFilm) return { value: v * v * (0.25185 - 0.060193 * v), slope: v * (2 * 0.25185 - 3 * 0.060193 * v) };
  const rest = Math.exp(-0.402 * v);
  return { value: 1 - rest, slope: 0.402 * rest };
}

/** Brunauer, Emmett and Teller's isotherm, for a saturation below 1. */
export function coverageAt(saturation: number): number {
  return (betConstant * saturation) / ((1 - saturation) * (1 + (betConstant - 1) * saturation));
}
