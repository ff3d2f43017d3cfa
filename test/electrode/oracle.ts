/** Currents by convolution, with no grid in space. The bulk holds 1 mol/m³ of O. */
import { add, inverse, over, power, scale } from "../support/laplace.ts";
import { range } from "../support/numbers.ts";
import { F, f } from "./support.ts";

/**
 * O + e = R with Butler-Volmer rates, and R lost at the rate `loss`, at a sphere or (radius Infinity) a plane. The flux
 * is linear between the `steps` + 1 even times, and the current density is given at each.
 */
export function convolved({ diffusivities, radius, rateConstant, alpha, loss }, potentialAt, duration, steps) {
  const h = duration / steps;
  const [onO, onR] = diffusivities.map((D, i) => {
    const response = (s) =>
      over(power(s, -2), scale(add(power(scale(add(s, [i * loss, 0]), 1 / D), 0.5), [1 / radius, 0]), D));
    const ramp = range(steps + 2, (n) => n && inverse(response, n * h) / h);
    return range(steps + 1, (n) => ramp[n + 1] - 2 * ramp[n] + (ramp[n - 1] ?? 0));
  });
  const fluxes = [0];
  for (let n = 1; n <= steps; n++) {
    let [O, R] = [1, 0];
    for (let m = 1; m < n; m++) [O, R] = [O - fluxes[m] * onO[n - m], R + fluxes[m] * onR[n - m]];
    const p = f * potentialAt(n * h);
    const [forward, backward] = [-alpha, 1 - alpha].map((it) => rateConstant * Math.exp(it * p));
    fluxes.push((forward * O - backward * R) / (1 + forward * onO[0] + backward * onR[0]));
  }
  return fluxes.map((it) => -F * it);
}

/** Mahon and Oldham's (2005) current after a limiting step at a disk, over π F c D a, at τ = D t / a². */
function diskResponse(tau) {
  if (tau < 1.281)
    return (Math.PI * tau) ** -0.5 + 1 + Math.sqrt(tau / (4 * Math.PI)) - 0.12 * tau + (3 / 226) * tau ** 1.5;
  return (
    4 / Math.PI +
    8 / Math.sqrt(Math.PI ** 5 * tau) +
    (25 / 2792) * tau ** -1.5 -
    tau ** -2.5 / 3880 -
    tau ** -3.5 / 4500
  );
}

/** A Nernstian couple of one diffusivity at a disk, by Duhamel's integral. The root of the lag is the variable. */
export function nernstianDisk(D, radius, potentialAt, t, points = 4000) {
  const depletion = (at) => 1 / (1 + Math.exp(f * potentialAt(at)));
  const response = (lag) => diskResponse((D * lag) / radius ** 2);
  const lag = (i) => t * (i / points) ** 2;
  let sum = depletion(0) * response(t);
  for (let i = 0; i < points; i++) sum += (depletion(t - lag(i)) - depletion(t - lag(i + 1))) * response(lag(i + 0.5));
  return -Math.PI * F * D * radius * sum;
}
