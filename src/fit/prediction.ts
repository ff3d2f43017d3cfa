/** A model's values where the data lie, by interpolation among its outputs. */

import type { Layout } from "../contract/model.ts";
import { InputError } from "../errors.ts";
import { intervalOf, lagrangeWeights } from "../numerics/interpolation.ts";
import type { Coordinate } from "../result/result.ts";
import { show } from "../scene/problem.ts";
import type { DataSet, Position } from "./data.ts";

/** The indices that a value is interpolated from, each with its weight. */
type Stencil = [index: number, weight: number][];
type Locator = (value: number) => Stencil | undefined;

/** A datum this close to an output, as a share of the largest coordinate, is on it. That allows for f32. */
const closeness = 2e-7;

function isFullCircle({ values, units }: Coordinate): boolean {
  return (
    units === "degrees" &&
    values.length > 3 &&
    values.every((it, i) => Math.abs(Number(it) - (360 * i) / values.length) < 1e-9)
  );
}

/** Cubic, since a day's curve bends too much for straight lines. */
function roundCircle(count: number): Locator {
  return (degrees) => {
    const position = (degrees / 360) * count;
    const knots = [-1, 0, 1, 2].map((it) => Math.floor(position) + it);
    return lagrangeWeights(knots, position).map((weight, i) => [((knots[i] % count) + count) % count, weight]);
  };
}

function alongLine(given: ArrayLike<number>): Locator {
  const last = given.length - 1;
  const sign = given[last] < given[0] ? -1 : 1;
  const knots = Float64Array.from(given, (it) => sign * it);
  const slack = closeness * Math.max(Math.abs(knots[0]), Math.abs(knots[last]));
  const isOrdered = knots.every((it, i) => i === 0 || it >= knots[i - 1]);
  return (value) => {
    const x = sign * value;
    const i = isOrdered ? intervalOf(knots, x) : knots.findIndex((it) => Math.abs(it - x) <= slack);
    const nearest = Math.abs(knots[i + 1] - x) < Math.abs(knots[i] - x) ? i + 1 : i;
    if (Math.abs(knots[nearest] - x) <= slack) return [[nearest, 1]];
    if (!isOrdered || !(x > knots[0] && x < knots[last])) return undefined;
    const share = (x - knots[i]) / (knots[i + 1] - knots[i]);
    return [
      [i, 1 - share],
      [i + 1, share],
    ];
  };
}

function locatorAlong(coordinate: Coordinate): Locator {
  if (Array.isArray(coordinate.values)) return (index) => [[index, 1]];
  return isFullCircle(coordinate) ? roundCircle(coordinate.values.length) : alongLine(coordinate.values);
}

function outside(
  { file, lines }: DataSet,
  { name, values, units }: Position,
  datum: number,
  knots: ArrayLike<number | string>,
): string {
  const span = `${show(Number(knots[0]))} to ${show(Number(knots[knots.length - 1]))} ${units}`;
  return `${file}:${lines[datum]}  ${name} is ${show(values[datum])} ${units}, which the outputs, from ${span}, do not cover in one pass. Extend the scene, or leave the row out with within.`;
}

export class Predictor {
  /** The variables that it reads. */
  readonly needs: string[];
  private readonly set: DataSet;
  private readonly lengths: number[];
  /** Undefined along a variable, whose values only a run gives. */
  private readonly locators: (Locator | undefined)[];

  constructor(set: DataSet, { dimensions }: Layout) {
    const { positions, variable, byMember } = set;
    this.set = set;
    this.needs = [variable, ...positions.flatMap((it) => (it.name === it.dimension ? [] : it.name))];
    this.lengths = positions.map((it) => dimensions[it.dimension].values.length);
    this.locators = positions.map((it) => (it.name === it.dimension ? locatorAlong(dimensions[it.name]) : undefined));
    for (const [axis, position] of positions.entries()) {
      const lost = byMember.flat().find((datum) => this.locators[axis] && !this.locators[axis](position.values[datum]));
      if (lost !== undefined) throw new InputError(outside(set, position, lost, dimensions[position.name].values));
    }
  }

  /** Writes the values for these data from `start` on. Returns why it cannot, if it cannot. */
  predict(
    outputs: Record<string, ArrayLike<number>>,
    data: number[],
    into: Float64Array,
    start: number,
  ): string | undefined {
    const { set, lengths } = this;
    const locators = set.positions.map((it, axis) => this.locators[axis] ?? alongLine(outputs[it.name]));
    for (const [i, datum] of data.entries()) {
      let corners: Stencil = [[0, 1]];
      for (const [axis, position] of set.positions.entries()) {
        const stencil = locators[axis](position.values[datum]);
        if (!stencil) return outside(set, position, datum, outputs[position.name]);
        corners = corners.flatMap(([at, share]) =>
          stencil.map(([index, weight]): Stencil[0] => [at * lengths[axis] + index, share * weight]),
        );
      }
      into[start + i] = corners.reduce((sum, [at, weight]) => sum + weight * outputs[set.variable][at], 0);
      if (!Number.isFinite(into[start + i]))
        return `${set.variable} has no value where ${set.file}:${set.lines[datum]} lies.`;
    }
    return undefined;
  }
}
