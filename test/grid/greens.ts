/** Exact solutions by Green's functions and Laplace's transform, which share nothing with the grid. */

import { range } from "../support/numbers.ts";
import { wallLayers } from "./cases.ts";

/** By the series that has no cancellation. */
function erf(x) {
  if (Math.abs(x) > 6) return Math.sign(x);
  let [term, sum] = [x, x];
  for (let n = 1; Math.abs(term) > 1e-17 * Math.abs(sum); n++) {
    term *= (2 * x * x) / (2 * n + 1);
    sum += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

/** Shapes of unit area. `after` is the shape once it has diffused for a time, at unit diffusivity. */
export const shapes = {
  bell: (centre, width) => ({
    text: (name) => `exp(-((${name} - ${centre}) / ${width})^2) / ${width * Math.sqrt(Math.PI)}`,
    ends: [centre - 5 * width, centre + 5 * width],
    after(x, time) {
      const square = width ** 2 + 4 * time;
      return Math.exp(-((x - centre) ** 2) / square) / Math.sqrt(Math.PI * square);
    },
  }),
  box: (centre, width) => ({
    text: (name) => `(abs(${name} - ${centre}) < ${width / 2} ? ${1 / width} : 0)`,
    ends: [centre - width / 2, centre + width / 2],
    after(x, time) {
      const reach = Math.sqrt(4 * time) || 1e-300;
      return (erf((x - centre + width / 2) / reach) - erf((x - centre - width / 2) / reach)) / (2 * width);
    },
  }),
};

/** Between insulated sides at 0 and 1, by images, for times up to about 2. */
export function mirrored(shape, x, time) {
  let sum = 0;
  for (let n = -7; n <= 7; n++) sum += shape.after(2 * n + x, time) + shape.after(2 * n - x, time);
  return sum;
}

/** The integral of pulse(τ) response(t - τ), in the square root of the delay, which tames the response's start. */
export function convolved(pulse, response, t) {
  const [near, far] = [pulse.ends[1], pulse.ends[0]].map((it) => Math.sqrt(Math.max(t - it, 0)));
  const count = far > near ? 1500 : 0;
  const roots = range(count, (i) => near + ((far - near) * (i + 0.5)) / count);
  return roots.reduce(
    (sum, it) => sum + (pulse.after(t - it * it, 0) * response(it * it) * 2 * it * (far - near)) / count,
    0,
  );
}

/** Complex numbers are pairs. */
const plus = ([a, b], [c, d]) => [a + c, b + d];
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const scaled = ([a, b], by) => [a * by, b * by];
const over = (top, [c, d]) => scaled(times(top, [c, -d]), 1 / (c * c + d * d));
const polar = (size, angle) => [size * Math.cos(angle), size * Math.sin(angle)];
const exp = ([a, b]) => polar(Math.exp(a), b);
const sqrt = ([a, b]) => polar(Math.sqrt(Math.hypot(a, b)), Math.atan2(b, a) / 2);
const one = [1, 0];

/** Inverts a Laplace transform along Talbot's contour, with 20 points. */
function inverted(transform, t) {
  const terms = range(20, (k) => {
    const angle = (k * Math.PI) / 20;
    const cotangent = 1 / Math.tan(angle);
    const s = scaled(k ? [angle * cotangent, angle] : one, 8 / t);
    const weight = k ? [1, angle + (angle * cotangent - 1) * cotangent] : [0.5, 0];
    return times(times(exp(scaled(s, t)), transform(s)), weight)[0];
  });
  return (0.4 / t) * terms.reduce((a, b) => a + b);
}

/** The flow into the outer face of `weatheredWall` at each hour after the start: a step and ramps, superposed. */
export function wallFlows(temperatures) {
  const impedance = (s) =>
    wallLayers.reduce(
      (behind, [thickness, k, capacity]) => {
        const own = over(one, sqrt(scaled(s, k * capacity)));
        const fading = exp(scaled(sqrt(scaled(s, capacity / k)), -2 * thickness));
        const echo = times(fading, over(plus(behind, scaled(own, -1)), plus(behind, own)));
        return times(own, over(plus(one, echo), plus(one, scaled(echo, -1))));
      },
      [0.13, 0],
    );
  const afterStep = (s) => over(one, times(s, plus(impedance(s), [0.04, 0])));
  const hours = temperatures.length - 1;
  const [steps, ramps] = [afterStep, (s) => over(afterStep(s), s)].map((it) =>
    range(hours, (i) => inverted(it, 3600 * (i + 1))),
  );
  const slopes = range(hours, (i) => (temperatures[i + 1] - temperatures[i]) / 3600);
  return steps.map((step, i) =>
    slopes
      .slice(0, i + 1)
      .reduce((sum, it, j) => sum + (it - (slopes[j - 1] ?? 0)) * ramps[i - j], (temperatures[0] - 20) * step),
  );
}
