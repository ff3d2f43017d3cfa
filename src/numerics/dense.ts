/** Small dense systems, row-major, by elimination with partial pivoting. A singular matrix gives values that are not finite. */

function swap(values: Float64Array, first: number, second: number, count: number, stride = 1): void {
  for (let k = 0; k < count * stride; k += stride) {
    const kept = values[first + k];
    values[first + k] = values[second + k];
    values[second + k] = kept;
  }
}

function pivotRow(matrix: Float64Array, start: number, n: number, column: number): number {
  let best = column;
  for (let row = column + 1; row < n; row++)
    if (Math.abs(matrix[start + row * n + column]) > Math.abs(matrix[start + best * n + column])) best = row;
  return best;
}

/** Overwrites `rhs` with the solution, and spoils `matrix`. Rows are scaled first, so they may differ in their units. */
export function solveDense(matrix: Float64Array, rhs: Float64Array): void {
  const n = rhs.length;
  for (let row = 0; row < n; row++) {
    let largest = 0;
    for (let k = row * n; k < (row + 1) * n; k++) largest = Math.max(largest, Math.abs(matrix[k]));
    const scale = 1 / largest;
    for (let k = row * n; k < (row + 1) * n; k++) matrix[k] *= scale;
    rhs[row] *= scale;
  }
  for (let column = 0; column < n; column++) {
    const best = pivotRow(matrix, 0, n, column);
    if (best !== column) {
      swap(matrix, best * n, column * n, n);
      swap(rhs, best, column, 1);
    }
    for (let row = column + 1; row < n; row++) {
      if (matrix[row * n + column] === 0) continue;
      const multiple = matrix[row * n + column] / matrix[column * n + column];
      for (let k = column + 1; k < n; k++) matrix[row * n + k] -= multiple * matrix[column * n + k];
      rhs[row] -= multiple * rhs[column];
    }
  }
  for (let row = n - 1; row >= 0; row--) {
    for (let k = row + 1; k < n; k++) rhs[row] -= matrix[row * n + k] * rhs[k];
    rhs[row] /= matrix[row * n + row];
  }
}

/** Gauss-Jordan inversion in place of the block at `start`. `swaps` is scratch, and its length is the block's order. */
export function invertDense(matrix: Float64Array, start: number, swaps: Int32Array): void {
  const n = swaps.length;
  for (let column = 0; column < n; column++) {
    const own = start + column * n;
    swaps[column] = pivotRow(matrix, start, n, column);
    if (swaps[column] !== column) swap(matrix, start + swaps[column] * n, own, n);
    const inverse = 1 / matrix[own + column];
    matrix[own + column] = 1;
    for (let k = 0; k < n; k++) matrix[own + k] *= inverse;
    for (let other = start; other < start + n * n; other += n) {
      const multiple = matrix[other + column];
      if (other === own || multiple === 0) continue;
      matrix[other + column] = 0;
      for (let k = 0; k < n; k++) matrix[other + k] -= multiple * matrix[own + k];
    }
  }
  for (let column = n - 1; column >= 0; column--)
    if (swaps[column] !== column) swap(matrix, start + column, start + swaps[column], n, n);
}
