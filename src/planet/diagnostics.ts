/** Measures for comparing surfaces, from Mergny and Schmidt (2024), equations 38, 40 and 41. All in SI. */

import { stefanBoltzmann } from "../constants.ts";
import { InputError } from "../errors.ts";

/** Θ, the ratio of a surface's radiative response time to its day. Above 1 it is a fast rotator. */
export function thermalParameter(surface: {
  thermalInertia: number;
  day: number;
  absorbedFlux: number;
  emissivity: number;
}): number {
  const { thermalInertia, day, absorbedFlux, emissivity } = surface;
  return (
    (thermalInertia * Math.sqrt((2 * Math.PI) / day)) / ((emissivity * stefanBoltzmann) ** 0.25 * absorbedFlux ** 0.75)
  );
}

/** The albedo at which a site without eclipses would have the deep temperature of one with them. */
export function equivalentAlbedo(site: {
  albedo: number;
  deepTemperature: number;
  eclipsedDeepTemperature: number;
}): number {
  return 1 - (1 - site.albedo) * (site.eclipsedDeepTemperature / site.deepTemperature) ** 4;
}

/** The root mean square difference of two histograms with the same bins. */
export function histogramDistance(first: ArrayLike<number>, second: ArrayLike<number>): number {
  if (first.length !== second.length) throw new InputError("The two histograms must have the same bins.");
  return Math.sqrt(Array.from(first).reduce((sum, it, bin) => sum + (it - second[bin]) ** 2, 0) / first.length);
}
