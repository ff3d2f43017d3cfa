/** Sunlight under a clear sky on the summit of Mauna Kea: Schorghofer (2022), equations 4.1 to 4.8. */
import { degree } from "../constants.ts";

/** The summit's pressure over that at sea level. */
const relativePressure = 610 / 1013;
/** cm */
const precipitableWater = 0.16;
/** At 0.5 µm. Dust absorbs as much again as it scatters. */
const dustOpticalDepth = 0.0084 * 0.5 ** -1.26;

/** Kasten's formula, which takes the zenith angle in degrees. */
export function airMass(zenithAngle: number): number {
  return 1 / (Math.cos(zenithAngle * degree) + 0.15 * (93.885 - zenithAngle) ** -1.253);
}

/** Shares of the flux above the air: the beam, facing the Sun, and the sky's light on open level ground. */
export function maunaKeaSky(zenithAngle: number): { direct: number; diffuse: number } {
  if (zenithAngle >= 90) return { direct: 0, diffuse: 0 };
  const mass = airMass(zenithAngle);
  const water = precipitableWater * mass;
  const dust = Math.exp(-mass * dustOpticalDepth);
  const unabsorbed = Math.max(1 - 0.077 * water ** 0.3, 0) * dust;
  const unscattered = Math.max(1 - 0.025 * water, 0) * Math.exp(-0.08 * mass * relativePressure) * dust;
  const direct = unabsorbed * unscattered;
  return { direct, diffuse: (direct * Math.cos(zenithAngle * degree) * unabsorbed * (1 - unscattered)) / 2 };
}
