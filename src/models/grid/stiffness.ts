/** How fast a body's cells relax, which bounds the step of some schemes and the accuracy of all. */
import { goldenShare } from "../../numerics/golden.ts";
import { evaluate } from "../../scene/expression/expression.ts";
import { type Body, cellAt, cellCount, directionsOf, forEachCell, indexOf, shifted, triple } from "./body.ts";
import type { Setting } from "./scene/solid.ts";

const cellsSampled = 4096;
const powerIterations = 60;

/** Σ g / Σ C in 1/s, over a sample of the cells: the typical rate, which a few tiny cells do not upset. */
export function meanRate(body: Body): number {
  const { shape } = body.topology;
  const cells = cellCount(shape);
  const links = directionsOf(body.topology).map((it) => body.conductance(it));
  let [conductance, capacity] = [0, 0];
  for (let i = 0; i < Math.min(cells, cellsSampled); i++) {
    const cell = cellAt(shape, cells > cellsSampled ? Math.floor(goldenShare(i) * cells) : i);
    for (const link of links) conductance += 2 * link(...cell);
    capacity += body.capacity(...cell);
  }
  return conductance / capacity || 0;
}

/** Each cell's conductance to all that is outside the body, at the start. */
function outerConductances(body: Body, { geometry, values }: Setting): Float64Array {
  const { shape } = body.topology;
  const outer = new Float64Array(cellCount(shape));
  const carried = directionsOf(body.topology).flatMap((it) => body.carried?.(it) ?? []);
  forEachCell(shape, (i, j, k, index) => {
    outer[index] = body.loss(i, j, k) + 4 * body.radiance(i, j, k) * Math.abs(body.initial(i, j, k)) ** 3 || 0;
    if (geometry.materials.length > 0) for (const it of carried) outer[index] += 2 * Math.abs(it(i, j, k));
  });
  for (const { cell, law, area, depth, position } of body.faces) {
    const { resistance } = geometry.laws[law];
    if (!resistance) continue;
    const here = { ...values, ...Object.fromEntries(geometry.axes.map((it, axis) => [it, position[axis]])) };
    outer[indexOf(shape, ...cell)] += area / (evaluate(resistance, here) + depth / body.conductivity(...cell));
  }
  return outer;
}

/**
 * An upper bound, in 1/s, on the eigenvalues of du/dt = -M u. For any positive v, the largest (|M| v)_i / v_i is one
 * (Collatz and Wielandt), and power iteration tightens it, until it is below `enough`.
 */
export function fastestRate(body: Body, setting: Setting, enough = Infinity): number {
  const { shape } = body.topology;
  const outer = outerConductances(body, setting);
  const links = directionsOf(body.topology).map((direction) => ({
    conductance: body.conductance(direction),
    offset: indexOf(
      shape,
      ...shifted(
        triple(() => 0),
        direction.axis,
        direction.step,
      ),
    ),
  }));
  const iterations = Math.min(powerIterations, 2e7 / outer.length);
  let vector = new Float64Array(outer.length).fill(1);
  for (let iteration = 1; ; iteration++) {
    const next = outer.map((it, index) => it * vector[index]);
    let bound = 0;
    forEachCell(shape, (i, j, k, index) => {
      for (const { conductance, offset } of links) {
        const g = conductance(i, j, k);
        if (g === 0) continue;
        next[index] += g * (vector[index] + vector[index + offset]);
        next[index + offset] += g * (vector[index] + vector[index + offset]);
      }
      next[index] = next[index] / body.capacity(i, j, k) || 0;
      bound = Math.max(bound, next[index] / vector[index]);
    });
    if (bound <= enough || iteration >= iterations) return bound;
    vector = next.map((it) => Math.max(it / bound, 1e-200));
  }
}
