/** Plain double-precision solutions of a network, to judge the kernels by. */

/** Each link as [cell, other cell, conductance]. */
function linksOf({ shape, ...network }, periodic = []) {
  const links = [];
  const cells = network.capacity.length;
  for (let axis = 0, stride = 1; axis < shape.length; stride *= shape[axis++]) {
    const resistances = network[`resistance${"XYZ"[axis]}`];
    for (let cell = 0; cell < cells; cell++) {
      const isLast = Math.floor(cell / stride) % shape[axis] === shape[axis] - 1;
      if (!isLast) links.push([cell, cell + stride, 1 / resistances[cell]]);
      else if (periodic.includes("xyz"[axis]))
        links.push([cell, cell - (shape[axis] - 1) * stride, 1 / resistances[cell]]);
    }
  }
  return links;
}

/** The exact solution in time: a Chebyshev series for the exponential of the whole system. */
export function exactly({ network, periodic, initialTemperature, time }) {
  const { capacity, lossRate, source } = network;
  const links = linksOf(network, periodic);
  const [from, to, conductance] = [Int32Array, Int32Array, Float64Array].map((Kind, i) =>
    Kind.from(links, (it) => it[i]),
  );
  const rates = capacity.map((_, i) => lossRate?.[i] ?? 0);
  for (const [i, j, g] of links) [rates[i], rates[j]] = [rates[i] + g / capacity[i], rates[j] + g / capacity[j]];
  const half = rates.reduce((a, b) => Math.max(a, b));
  // 1 + (du/dt) / half has its eigenvalues between -1 and 1. The source is a further, constant unknown.
  const shifted = (u) => {
    const out = new Float64Array(u.length);
    for (let k = 0; k < from.length; k++) {
      const flow = conductance[k] * (u[to[k]] - u[from[k]]);
      out[from[k]] += flow;
      out[to[k]] -= flow;
    }
    for (let i = 0; i < u.length; i++)
      out[i] = u[i] + (out[i] / capacity[i] + (source?.[i] ?? 0) - (lossRate?.[i] ?? 0) * u[i]) / half;
    return out;
  };
  const terms = Math.ceil(Math.sqrt(70 * half * time.duration)) + 25;
  const angles = Array.from({ length: terms }, (_, i) => (Math.PI * (i + 0.5)) / terms);
  const values = angles.map((it) => Math.exp(-2 * half * time.duration * Math.sin(it / 2) ** 2));
  const coefficient = (k) =>
    ((k ? 2 : 1) * values.reduce((sum, it, i) => sum + it * Math.cos(k * angles[i]), 0)) / terms;
  let [before, now] = [shifted(initialTemperature), Float64Array.from(initialTemperature)];
  const sum = new Float64Array(now.length);
  for (let k = 0; k < terms; k++) {
    const [weight, next] = [coefficient(k), shifted(now)];
    for (let i = 0; i < sum.length; i++) {
      sum[i] += weight * now[i];
      next[i] = 2 * next[i] - before[i];
    }
    [before, now] = [now, next];
  }
  return sum;
}

/** Whittaker's W for κ - μ > 1/2, by the recurrence in κ from two values that have an integral. */
export function whittaker(kappa, mu, z) {
  const integral = (power, f) => {
    let sum = 0;
    for (let s = -30; s < 7; s += 0.05) sum += 0.05 * Math.exp(power * s - Math.exp(s)) * f(Math.exp(s));
    return sum;
  };
  const direct = (k) => {
    const a = mu - k + 0.5;
    return (z ** k * Math.exp(-z / 2) * integral(a, (t) => (1 + t / z) ** (mu + k - 0.5))) / integral(a, () => 1);
  };
  let k = kappa - Math.ceil(kappa - mu + 0.5);
  let [before, now] = [direct(k - 1), direct(k)];
  for (; k < kappa - 0.5; k++) [before, now] = [now, (z - 2 * k) * now - (k - mu - 0.5) * (k + mu - 0.5) * before];
  return now;
}
