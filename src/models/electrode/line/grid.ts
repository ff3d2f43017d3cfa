/**
 * Finite volumes for w ∂c/∂t = ∂/∂x (w D ∂c/∂x), where the weight w holds the curvature or the flow. Node 0 lies on the
 * electrode. Nodes and faces come from one smooth map of their index, which makes the flux converge very fast.
 */

/** The space that one phase fills. */
export interface Domain {
  depth: number;
  /** The spacing at the electrode, and the one that it grows towards. */
  finest: number;
  coarsest: number;
  /** A stirred far end is not drawn on. Any other is a wall. */
  stirred: boolean;
  logWeight(x: number, diffusivity: number): number;
  /** The weight falls to 0 at the centre of a drop, so its inverse cannot be integrated. */
  converging?: boolean;
}

/** capacity dc/dt = before (c[i−1] − c) + after (c[i+1] − c) + uptake · flux from the electrode, at node 0. */
export interface Grid {
  /** For each species, its nodes' distances from the electrode. */
  positions: Float64Array[];
  /** By node, then species. */
  before: Float64Array;
  after: Float64Array;
  /** By node. */
  capacity: Float64Array;
  /** By species. */
  uptake: Float64Array;
  /** Where the species are copies in rings: each ring's share of the electrode, and by node what it gains from each other. */
  shares: number[];
  across?: Float64Array;
}

const simpsonIntervals = 16;

/** The spacing grows by e^stretch a node, until it levels off at the coarsest. */
function mapOf({ depth, finest, coarsest }: Domain, stretch: number): { intervals: number; at(share: number): number } {
  const widest = Math.min(coarsest, 1e6 * depth);
  const ratio = Math.min(finest / widest, 1);
  const decay = (stretch * depth) / widest;
  const exponent = decay + Math.log1p((1 / ratio - 1) * -Math.expm1(-decay));
  const at = (share: number) => (widest / stretch) * Math.log1p(ratio * Math.expm1(exponent * share));
  return { intervals: exponent / stretch, at };
}

export function nodeCount(domains: Domain[], stretch: number): number {
  return 1 + Math.ceil(Math.max(4, ...domains.map((it) => mapOf(it, stretch).intervals)));
}

/** The integral of 1/weight from `near` to `far`, by Simpson's rule. */
function resistance(weight: (x: number) => number, near: number, far: number): number {
  let sum = 1 / weight(near) + 1 / weight(far);
  for (let k = 1; k < simpsonIntervals; k++)
    sum += (k % 2 ? 4 : 2) / weight(near + ((far - near) * k) / simpsonIntervals);
  return (Math.abs(far - near) * sum) / (3 * simpsonIntervals);
}

/** Each species has its own domain and diffusivity. All have the same number of nodes. */
export function gridOf(domains: Domain[], diffusivities: number[], stretch: number): Grid {
  const size = domains.length;
  const nodes = nodeCount(domains, stretch);
  const [before, after] = [new Float64Array(nodes * size), new Float64Array(nodes * size)];
  const uptake = new Float64Array(size);
  const positions = domains.map((domain, s) => {
    const map = mapOf(domain, stretch);
    const x = (node: number) => map.at(Math.max(0, Math.min(node / (nodes - 1), 1)));
    const diffusivity = diffusivities[s];
    for (let i = 0; i < nodes; i++) {
      const width = x(i + 0.5) - x(i - 0.5);
      const own = domain.logWeight(domain.converging && i === nodes - 1 ? x(i - 0.29) : x(i), diffusivity);
      const weight = (at: number) => Math.exp(domain.logWeight(at, diffusivity) - own);
      const towards = (side: number) =>
        domain.converging
          ? (diffusivity * weight(x(i + side / 2))) / (width * Math.abs(x(i + side) - x(i)))
          : diffusivity / (width * resistance(weight, x(i), x(i + side)));
      if (i > 0 && !(domain.stirred && i === nodes - 1)) before[i * size + s] = towards(-1);
      if (i < nodes - 1) after[i * size + s] = towards(1);
    }
    uptake[s] = 1 / x(0.5);
    return Float64Array.from({ length: nodes }, (_, i) => x(i));
  });
  return { positions, before, after, capacity: new Float64Array(nodes).fill(1), uptake, shares: [1] };
}
