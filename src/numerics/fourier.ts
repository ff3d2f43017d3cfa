/** The discrete Fourier transform, for lengths that are powers of two. */

/** In place, on `length` complex values that lie `stride` apart from `start`: X_k = Σ x_j exp(2πi jk / length). */
function transformLine(re: Float64Array, im: Float64Array, start: number, stride: number, length: number): void {
  for (let i = 1, reversed = 0; i < length; i++) {
    let bit = length >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (i >= reversed) continue;
    const [a, b] = [start + i * stride, start + reversed * stride];
    [re[a], re[b], im[a], im[b]] = [re[b], re[a], im[b], im[a]];
  }
  for (let half = 1; half < length; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cosine = Math.cos((Math.PI * k) / half);
      const sine = Math.sin((Math.PI * k) / half);
      for (let i = k; i < length; i += 2 * half) {
        const a = start + i * stride;
        const b = a + half * stride;
        const turnedRe = re[b] * cosine - im[b] * sine;
        const turnedIm = re[b] * sine + im[b] * cosine;
        re[b] = re[a] - turnedRe;
        im[b] = im[a] - turnedIm;
        re[a] += turnedRe;
        im[a] += turnedIm;
      }
    }
  }
}

/** Turns a two-dimensional spectrum, row by row, into its field. */
export function synthesise(re: Float64Array, im: Float64Array, columns: number, rows: number): void {
  for (let row = 0; row < rows; row++) transformLine(re, im, row * columns, 1, columns);
  for (let column = 0; column < columns; column++) transformLine(re, im, column, columns, rows);
}
