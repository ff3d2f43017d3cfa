/** LU factors of a band matrix, without pivoting: the matrix should be diagonally dominant, or nearly. */

export class BandedMatrix {
  private readonly order: number;
  private readonly reach: number;
  private readonly values: Float64Array;

  /** Entries lie at most `reach` from the diagonal. */
  constructor(order: number, reach: number) {
    this.order = order;
    this.reach = reach;
    this.values = new Float64Array(order * (2 * reach + 1));
  }

  clear(): void {
    this.values.fill(0);
  }

  add(row: number, column: number, value: number): void {
    this.values[this.origin(row) + column] += value;
  }

  factor(): void {
    const { order, reach, values } = this;
    for (let pivot = 0; pivot < order; pivot++) {
      const above = this.origin(pivot);
      const last = Math.min(pivot + reach, order - 1);
      for (let row = pivot + 1; row <= last; row++) {
        const own = this.origin(row);
        const multiple = values[own + pivot] / values[above + pivot];
        values[own + pivot] = multiple;
        if (multiple !== 0) for (let k = pivot + 1; k <= last; k++) values[own + k] -= multiple * values[above + k];
      }
    }
  }

  /** Overwrites the right-hand side with the solution. */
  solve(x: Float64Array): void {
    const { order, reach, values } = this;
    for (let row = 0; row < order; row++) {
      const own = this.origin(row);
      let sum = x[row];
      for (let k = Math.max(row - reach, 0); k < row; k++) sum -= values[own + k] * x[k];
      x[row] = sum;
    }
    for (let row = order - 1; row >= 0; row--) {
      const own = this.origin(row);
      let sum = x[row];
      for (let k = Math.min(row + reach, order - 1); k > row; k--) sum -= values[own + k] * x[k];
      x[row] = sum / values[own + row];
    }
  }

  /** Where the row's column 0 would be. */
  private origin(row: number): number {
    return 2 * this.reach * row + this.reach;
  }
}
