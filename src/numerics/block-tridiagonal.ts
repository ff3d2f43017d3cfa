/**
 * The block Thomas algorithm for blocks[i] x[i] − before[i] x[i−1] − after[i] x[i+1] = rhs[i], where the couplings are
 * diagonal. It eliminates from the last node to the first, and leaves that one's equations to the caller, who may add
 * a boundary's own unknowns to them.
 */
import { invertDense } from "./dense.ts";

export class BlockTridiagonal {
  /** Row-major, node after node. After `factor`, the first is the reduced matrix of node 0 and the rest are inverses. */
  readonly blocks: Float64Array;
  private readonly before: Float64Array;
  private readonly after: Float64Array;
  private readonly size: number;
  private readonly swaps: Int32Array;
  private readonly carried: Float64Array;

  /** The couplings hold `size` values a node, and are read afresh by every call. */
  constructor(size: number, before: Float64Array, after: Float64Array) {
    this.size = size;
    this.before = before;
    this.after = after;
    this.blocks = new Float64Array(before.length * size);
    this.swaps = new Int32Array(size);
    this.carried = new Float64Array(size);
  }

  factor(): void {
    const { size, blocks, before, after } = this;
    for (let node = before.length - size; node > 0; node -= size) {
      invertDense(blocks, node * size, this.swaps);
      for (let row = 0, k = node * size; row < size; row++) {
        const coupling = after[node - size + row];
        for (let column = 0; column < size; column++, k++)
          blocks[k - size * size] -= coupling * blocks[k] * before[node + column];
      }
    }
  }

  /** Leaves the reduced right-hand side of node 0 at the start of `x`. */
  eliminate(x: Float64Array): void {
    const { size, blocks, after, carried } = this;
    for (let node = after.length - size; node > 0; node -= size) {
      for (let row = 0; row < size; row++) carried[row] = x[node + row];
      for (let row = 0, k = node * size; row < size; row++) {
        let sum = 0;
        for (let column = 0; column < size; column++, k++) sum += blocks[k] * carried[column];
        x[node + row] = sum;
        x[node - size + row] += after[node - size + row] * sum;
      }
    }
  }

  /** Completes the solution, once that of node 0 has been put at the start of `x`. */
  substitute(x: Float64Array): void {
    const { size, blocks, before } = this;
    for (let node = size; node < before.length; node += size) {
      for (let row = 0, k = node * size; row < size; row++) {
        let sum = x[node + row];
        for (let column = 0; column < size; column++, k++)
          sum += blocks[k] * before[node + column] * x[node - size + column];
        x[node + row] = sum;
      }
    }
  }
}
