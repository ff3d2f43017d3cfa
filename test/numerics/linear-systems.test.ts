/** Each solver must return the x that its right-hand side was made from. */
import { expect, test } from "vitest";
import { BackwardDifferences } from "../../src/numerics/backward-differences.ts";
import { BandedMatrix } from "../../src/numerics/banded.ts";
import { BlockTridiagonal } from "../../src/numerics/block-tridiagonal.ts";
import { invertDense, solveDense } from "../../src/numerics/dense.ts";
import { expectWithin, range, seeded } from "../support/numbers.ts";

const random = seeded(2024);
const randoms = (count) => Float64Array.from({ length: count }, () => random() - 0.5);
const applied = (entry, x) => x.map((_, row) => x.reduce((sum, it, column) => sum + entry(row, column) * it, 0));

test.each([1, 2, 7])("a dense system of order %d, with zeros on its diagonal and rows of any scale", (n) => {
  const matrix = randoms(n * n).map((it, k) => (n > 1 && k % (n + 1) === 0 ? 0 : it * 1e6 ** Math.floor(k / n)));
  const x = randoms(n);
  const rhs = applied((row, column) => matrix[row * n + column], x);
  const inverse = matrix.slice();
  invertDense(inverse, 0, new Int32Array(n));
  expectWithin(
    applied((row, column) => inverse[row * n + column], rhs),
    x,
    1e-10,
  );
  solveDense(matrix, rhs);
  expectWithin(rhs, x, 1e-12);
});

test.each([
  [30, 4],
  [3, 5],
])("a band matrix of order %d and reach %d", (n, reach) => {
  const entries = randoms(n * n);
  const entry = (row, column) =>
    Math.abs(row - column) > reach ? 0 : entries[row * n + column] + (row === column ? reach : 0);
  const matrix = new BandedMatrix(n, reach);
  for (const row of range(n))
    for (const column of range(n)) if (entry(row, column)) matrix.add(row, column, entry(row, column));
  const x = randoms(n);
  const rhs = applied(entry, x);
  matrix.factor();
  matrix.solve(rhs);
  expectWithin(rhs, x, 1e-13);
});

test("a block-tridiagonal system", () => {
  const [size, nodes] = [3, 6];
  const [before, after, x] = range(3, () => randoms(size * nodes));
  const blocks = randoms(size * size * nodes).map((it) => 8 * it);
  const entry = (row, column) => {
    if (Math.floor(row / size) === Math.floor(column / size)) return blocks[row * size + (column % size)];
    return column === row - size ? -before[row] : column === row + size ? -after[row] : 0;
  };
  const rhs = applied(entry, x);
  const system = new BlockTridiagonal(size, before, after);
  system.blocks.set(blocks);
  system.factor();
  system.eliminate(rhs);
  solveDense(system.blocks.slice(0, size * size), rhs.subarray(0, size));
  system.substitute(rhs);
  expectWithin(rhs, x, 1e-11);
});

test.each([1, 2, 3, 5])("backward differences of order %d are exact for that degree, over uneven steps", (order) => {
  const value = (t) => Float64Array.of((1 + t) ** order);
  const past = new BackwardDifferences(order, value(0));
  let t = 0;
  for (const step of range(8, () => 0.1 + random())) {
    t += step;
    past.accept(step, value(t));
  }
  past.prepare(0.3);
  const slope = past.rate * (value(t + 0.3)[0] - past.latest[0]) + past.drift[0];
  expect(slope / (order * (1.3 + t) ** (order - 1))).toBeCloseTo(1, 10);
});
