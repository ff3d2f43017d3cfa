/**
 * Anderson acceleration of x ← g(x) (Walker and Ni 2011): the next x is the mixture of recent g(x) whose residuals
 * g(x) - x cancel best. All that it remembers lies in one array, which the caller owns and can save.
 */

const depth = 5;
/** Added to the normal equations' unit diagonal, since recent residuals are often nearly parallel. */
const ridge = 1e-8;
const [stored, hasLast, header] = [0, 1, 2];

export class Anderson {
  private readonly memory: Float64Array;
  private readonly size: number;

  static memoryLength(size: number): number {
    return header + 2 * (depth + 1) * size;
  }

  /** `memory` starts as zeros. */
  constructor(memory: Float64Array, size: number) {
    this.memory = memory;
    this.size = size;
  }

  forget(): void {
    this.memory[stored] = this.memory[hasLast] = 0;
  }

  /** The map has changed a little: its slopes still hold, but no difference may span the change. */
  mapChanged(): void {
    this.memory[hasLast] = 0;
  }

  /** Turns `image`, which is g(x), into the next x. */
  accelerate(image: Float64Array, residual: Float64Array): void {
    const { memory, size } = this;
    const lastImage = this.start(depth);
    const slot = this.start(memory[stored] % depth);
    for (let i = 0; i < size; i++) {
      if (memory[hasLast]) {
        memory[slot + i] = image[i] - memory[lastImage + i];
        memory[slot + size + i] = residual[i] - memory[lastImage + size + i];
      }
      memory[lastImage + i] = image[i];
      memory[lastImage + size + i] = residual[i];
    }
    memory[stored] += memory[hasLast];
    memory[hasLast] = 1;
    for (const [pair, weight] of this.weights(Math.min(memory[stored], depth)).entries()) {
      const start = this.start(pair);
      for (let i = 0; i < size; i++) image[i] -= weight * memory[start + i];
    }
  }

  /** A pair is a change of image, then a change of residual. The last pair holds the latest values themselves. */
  private start(pair: number): number {
    return header + 2 * pair * this.size;
  }

  private residualProduct(a: number, b: number): number {
    const { memory, size } = this;
    const [first, second] = [this.start(a) + size, this.start(b) + size];
    let sum = 0;
    for (let i = 0; i < size; i++) sum += memory[first + i] * memory[second + i];
    return sum;
  }

  /** Least squares by the normal equations, which are symmetric: only their upper triangle is formed. */
  private weights(count: number): number[] {
    const matrix = new Float64Array(count * count);
    const weights: number[] = [];
    for (let a = 0; a < count; a++) {
      for (let b = a; b < count; b++) matrix[a * count + b] = this.residualProduct(a, b);
      matrix[a * count + a] = matrix[a * count + a] * (1 + ridge) || 1;
      weights.push(this.residualProduct(a, depth));
    }
    for (let a = 0; a < count; a++) {
      for (let b = a + 1; b < count; b++) {
        const share = matrix[a * count + b] / matrix[a * count + a];
        for (let c = b; c < count; c++) matrix[b * count + c] -= share * matrix[a * count + c];
        weights[b] -= share * weights[a];
      }
    }
    for (let a = count - 1; a >= 0; a--) {
      for (let b = a + 1; b < count; b++) weights[a] -= matrix[a * count + b] * weights[b];
      weights[a] /= matrix[a * count + a];
    }
    return weights;
  }
}
