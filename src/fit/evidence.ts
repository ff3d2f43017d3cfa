export interface Block {
  measured: number[];
  /** Where the scene gives them. */
  sigmas?: number[];
  units: string;
  /** How far the model's own numerics may err. */
  tolerance: number;
}

/** A set this long has its scatter estimated by itself. Shorter ones are pooled with others in the same units. */
const ownScatterFrom = 20;
/** No scatter is taken to be less than this share of the model's tolerance. */
const leastScatter = 0.1;
/** However much its residuals run in trends, a set counts as this many independent data. */
const fewestIndependent = 5;

export class Evidence {
  readonly measured: Float64Array;
  readonly tolerances: Float64Array;
  /** Where each block starts, and then the end. */
  readonly starts = [0];
  readonly freedom: number;
  /** Whether every datum has a given sigma. */
  readonly isAbsolute: boolean;
  private readonly given: Float64Array;
  private readonly pools: number[][];

  constructor(blocks: Block[], parameters: number) {
    const pools = new Map<string | number, number[]>();
    for (const [i, { measured, sigmas, units }] of blocks.entries()) {
      const key = measured.length >= ownScatterFrom ? i : units;
      if (!sigmas) pools.set(key, [...(pools.get(key) ?? []), ...measured.map((_, j) => this.starts[i] + j)]);
      this.starts.push(this.starts[i] + measured.length);
    }
    this.pools = [...pools.values()].filter((it) => it.length > 0);
    this.measured = Float64Array.from(blocks.flatMap((it) => it.measured));
    this.tolerances = Float64Array.from(blocks.flatMap((it) => it.measured.map(() => it.tolerance)));
    this.given = Float64Array.from(blocks.flatMap((it) => it.sigmas ?? it.measured.map(() => Number.NaN)));
    this.freedom = this.measured.length - parameters;
    this.isAbsolute = this.pools.length === 0;
  }

  /** Each datum's standard deviation: as given, or as the residuals of these predictions show it. */
  sigmasFor(predicted: Float64Array): Float64Array {
    const { measured, tolerances } = this;
    const sigmas = this.given.slice();
    const share = Math.max(this.freedom, 1) / measured.length;
    for (const pool of this.pools) {
      const squares = pool.reduce((sum, i) => sum + (measured[i] - predicted[i]) ** 2, 0);
      for (const i of pool)
        sigmas[i] = Math.max(Math.sqrt(squares / (share * pool.length)), leastScatter * tolerances[i]);
    }
    return sigmas;
  }

  chiSquare(predicted: Float64Array, sigmas: Float64Array): number {
    return this.measured.reduce((sum, it, i) => sum + ((it - predicted[i]) / sigmas[i]) ** 2, 0);
  }

  /** -2 ln of the likelihood, less a constant. Unlike χ², it compares predictions whose scatters differ. */
  misfit(predicted: Float64Array): number {
    const sigmas = this.sigmasFor(predicted);
    return sigmas.reduce((sum, it) => sum + 2 * Math.log(it), this.chiSquare(predicted, sigmas));
  }

  /**
   * For each block, the factor by which errors widen because neighbouring residuals agree. With a lag-one correlation
   * ρ, n data weigh as much as n (1 - ρ) / (1 + ρ) independent ones. A ρ that chance could give is ignored.
   */
  widenings(predicted: Float64Array, sigmas: Float64Array): number[] {
    return this.starts.slice(1).map((end, block) => {
      const start = this.starts[block];
      const residuals = this.measured
        .subarray(start, end)
        .map((it, i) => (it - predicted[start + i]) / sigmas[start + i]);
      const { length } = residuals;
      const squares = residuals.reduce((sum, it) => sum + it * it, 0);
      const correlation = residuals.reduce((sum, it, i) => sum + it * (residuals[i + 1] ?? 0), 0) / squares;
      if (!(correlation > 3 / Math.sqrt(length)) || squares < length / 4) return 1;
      return Math.sqrt(Math.min((1 + correlation) / (1 - correlation), Math.max(length / fewestIndependent, 1)));
    });
  }
}
