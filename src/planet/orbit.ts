/** Motion on a Kepler ellipse. Angles are in radians. */
import { solarGravity } from "../constants.ts";

const turn = 2 * Math.PI;

export function orbitalPeriod(semiMajorAxis: number): number {
  return turn * Math.sqrt(semiMajorAxis ** 3 / solarGravity);
}

/** An angle brought into -π to π. */
export function wrapped(angle: number): number {
  return angle - turn * Math.round(angle / turn);
}

/** The true anomaly, and the distance as a share of the semi-major axis. */
export function placeOnOrbit(meanAnomaly: number, e: number): { trueAnomaly: number; radius: number } {
  const mean = wrapped(meanAnomaly);
  // Newton's method on Kepler's equation, from Danby's start, which converges for every e < 1.
  let eccentric = mean + 0.85 * e * Math.sign(mean);
  for (let change = 1, i = 0; Math.abs(change) > 1e-8 && i < 50; i++) {
    change = (mean - eccentric + e * Math.sin(eccentric)) / (1 - e * Math.cos(eccentric));
    eccentric += change;
  }
  const cosine = Math.cos(eccentric);
  return { trueAnomaly: Math.atan2(Math.sqrt(1 - e * e) * Math.sin(eccentric), cosine - e), radius: 1 - e * cosine };
}

export function meanAnomalyAt(trueAnomaly: number, e: number): number {
  const eccentric = Math.atan2(Math.sqrt(1 - e * e) * Math.sin(trueAnomaly), e + Math.cos(trueAnomaly));
  return eccentric - e * Math.sin(eccentric);
}
