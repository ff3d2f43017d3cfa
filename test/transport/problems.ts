/** Transport problems with exact solutions. */
import { erfc } from "../../src/numerics/error-function.ts";
import { evaluate } from "../../src/scene/expression/expression.ts";
import { parseExpression } from "../../src/scene/expression/parse.ts";

function functionOf(text) {
  const expression = parseExpression(text);
  return (x, t) => evaluate(expression, { x, t });
}

/** A scene whose start and ends are taken from its exact solution, an expression of x and t. */
export function problem(solution, x, duration, keys) {
  const at = (name, value) => solution.replace(new RegExp(`\\b${name}\\b`, "g"), `(${value})`);
  const scene = {
    model: "transport",
    domain: { x },
    initialValue: at("t", 0),
    boundaries: { xMin: { value: at("x", x[0]) }, xMax: { value: at("x", x[1]) } },
    time: { duration },
    output: { times: [duration] },
    ...keys,
  };
  return { scene, exact: functionOf(solution) };
}

const ring = { boundaries: "periodic" };

export const ringWave = problem("exp(-4*pi^2*0.01*t) * sin(2*pi*(x - t))", [0, 1], 1, {
  velocity: 1,
  diffusivity: 0.01,
  ...ring,
});
export const broadGaussian = problem("sqrt(20/(20+t)) * exp(-(x-2-0.8*t)^2/(0.4*(t+20)))", [0, 1], 1, {
  velocity: 0.8,
  diffusivity: 0.1,
});
export const tiltedSine = problem("exp(x/2 - (pi^2 + 0.25)*t) * sin(pi*x)", [0, 1], 0.1, {
  velocity: 1,
  diffusivity: 1,
});
export const rationalBurgers = problem("1 - 2/(x - t)", [2, 4], 0.5, { velocity: "u", diffusivity: 1 });
export const sineWave = (nu) => problem(`exp(-${nu}*t) * sin(x - t)`, [0, 2], 2, { velocity: 1, diffusivity: nu });
export const gaussian = (nu, x, duration) =>
  problem(`exp(-(x - (1+t)*0.25)^2/(4*${nu}*(1+t)))/sqrt(1+t)`, x, duration, { velocity: 0.25, diffusivity: nu });
export const coleHopf = problem("0.02*pi*exp(-pi^2*0.01*t)*sin(pi*x)/(2 + exp(-pi^2*0.01*t)*cos(pi*x))", [0, 1], 0.1, {
  velocity: "u",
  diffusivity: 0.01,
});

/**
 * The problem whose source makes u = level + exp(-t) cos πx exact. The coefficients are expressions of x, t and u, and
 * `diffusivitySlope` is dD/du.
 */
export function manufactured(level, { diffusivitySlope, ...keys }) {
  const solution = `(${level} + exp(-t)*cos(pi*x))`;
  const exactly = (text) => `(${String(text).replace(/\bu\b/g, solution)})`;
  const [wave, slope] = ["exp(-t)*cos(pi*x)", "(-pi*exp(-t)*sin(pi*x))"];
  const diffusion = `${exactly(diffusivitySlope)}*${slope}^2 - ${exactly(keys.diffusivity)}*pi^2*${wave}`;
  const source = `-${wave} + ${exactly(keys.velocity)}*${slope} - (${diffusion}) - ${exactly(keys.reaction)}`;
  return problem(solution, [0, 1], 1, { ...keys, source });
}

/** Burgers' equation from sin πx between zero ends, by the Cole-Hopf transform's cosine series. */
export function burgersFromSine(nu) {
  const points = Array.from({ length: 400 }, (_, i) => (Math.PI * (i + 0.5)) / 400);
  const coefficients = Array.from({ length: 60 }, (_, n) =>
    points.reduce(
      (sum, y) => sum + (n ? 2 : 1) * Math.exp((Math.cos(y) - 1) / (2 * Math.PI * nu)) * Math.cos(n * y),
      0,
    ),
  );
  return (x, t) => {
    const series = (term) =>
      coefficients.reduce((sum, a, n) => sum + a * Math.exp(-((n * Math.PI) ** 2) * nu * t) * term(n), 0);
    return (2 * Math.PI * nu * series((n) => n * Math.sin(n * Math.PI * x))) / series((n) => Math.cos(n * Math.PI * x));
  };
}

/** exp(a) erfc(b), which stays finite where exp(a) alone would not. */
function scaledErfc(a, b) {
  if (b < 5) return Math.exp(a) * erfc(b);
  let fraction = b;
  for (let k = 40; k > 0; k--) fraction = b + k / 2 / fraction;
  return Math.exp(a - b * b) / Math.sqrt(Math.PI) / fraction;
}

/** Ogata and Banks's front from an end held at 1, with decay at the rate k. */
export function ogataBanks(v, d, k = 0) {
  const w = Math.sqrt(v * v + 4 * k * d);
  const half = (x, t, sign) =>
    scaledErfc(((v + sign * w) * x) / (2 * d), (x + sign * w * t) / Math.sqrt(4 * d * t)) / 2;
  return (x, t) => (t > 0 ? half(x, t, -1) + half(x, t, 1) : 0);
}
