/** Shortens steps where the measured signal turns faster than the waveform foretells: a front, a decay, a transition. */

export class Watch {
  private readonly order: number;
  private readonly tolerance: number;
  /** The latest first: the times of the points kept, and the divided differences that end at the latest. */
  private times: number[] = [];
  private differences: number[] = [];

  /** A signal like exp(−t/τ) is held to steps of about `pace` τ. */
  constructor(order: number, pace: number) {
    this.order = order;
    this.tolerance = pace ** (order + 1);
  }

  restart(): void {
    this.times = [];
    this.differences = [];
  }

  /** Counts times from a new origin, `elapsed` after the old. */
  shift(elapsed: number): void {
    this.times = this.times.map((it) => it - elapsed);
  }

  /** The step that a new point calls for, from the derivative of one order above the scheme's. */
  stepFor(time: number, value: number, scale: number): number {
    const { order, times, differences } = this;
    if (times.length <= order) return Infinity;
    let derivative = value;
    for (let k = 0; k <= order; k++) derivative = (derivative - differences[k]) / (time - times[k]);
    for (let k = 2; k <= order + 1; k++) derivative *= k;
    return ((this.tolerance * scale) / Math.abs(derivative)) ** (1 / (order + 1));
  }

  add(time: number, value: number): void {
    const { order, times, differences } = this;
    const known = Math.min(times.length, order);
    let next = value;
    for (let k = 0; k < known; k++) {
      const higher = (next - differences[k]) / (time - times[k]);
      differences[k] = next;
      next = higher;
    }
    differences[known] = next;
    if (times.unshift(time) > order + 1) times.pop();
  }
}
