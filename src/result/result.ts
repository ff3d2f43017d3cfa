/** A labelled result: arrays with named dimensions, coordinates and units. */
import { InputError } from "../errors.ts";

export type NumericArray = Float32Array | Float64Array | Int32Array | Uint8Array;

export interface Coordinate {
  values: Float64Array | string[];
  /** SI, with angles in degrees. "1" for a pure number. */
  units: string;
  description: string;
}

export interface Variable {
  dimensions: string[];
  shape: number[];
  /** Row-major: the last dimension varies fastest. */
  data: NumericArray;
  units: string;
  description: string;
}

/** Views of a variable's own memory, in the forms that array libraries take. */
export interface Tensor {
  data: NumericArray;
  /** Slowest axis first, for `tf.tensor(data, shape)`. */
  shape: number[];
  /** Fastest axis first and at most three, for gpu.js's `input(data, size)`. */
  size: number[];
}

export interface Failure {
  /** The member's position in the ensemble, counted row-major. */
  member: number;
  label: string;
  reason: string;
}

export function product(lengths: readonly number[]): number {
  return lengths.reduce((a, b) => a * b, 1);
}

export class Result {
  /** Every dimension with its coordinate, the ensemble's first. */
  readonly dimensions: Record<string, Coordinate>;
  readonly ensembleDimensions: string[];
  /** What the members of a list or table set, along the dimension `member`. */
  readonly memberCoordinates: Record<string, Coordinate>;
  readonly variables: Record<string, Variable> = {};
  /** How the result was made: model, scene, version, device, precision and numerics. */
  readonly attributes: Record<string, string> = {};
  /** Members that diverged or did not converge. Their values are NaN, and their `status` is 1. */
  readonly failures: Failure[] = [];
  readonly warnings: string[] = [];

  constructor(
    ensemble: Record<string, Coordinate>,
    own: Record<string, Coordinate>,
    memberCoordinates: Record<string, Coordinate> = {},
  ) {
    this.dimensions = { ...ensemble, ...own };
    this.ensembleDimensions = Object.keys(ensemble);
    this.memberCoordinates = memberCoordinates;
  }

  variable(name: string): Variable {
    if (Object.hasOwn(this.variables, name)) return this.variables[name];
    throw new InputError(`The result has no variable ${name}. It has: ${Object.keys(this.variables).join(", ")}.`);
  }

  /** A variable at fixed positions, counted from 0, along some of its dimensions. */
  select(name: string, positions: Record<string, number> = {}): Variable {
    const variable = this.variable(name);
    const { dimensions, shape, data } = variable;
    for (const [dimension, position] of Object.entries(positions)) {
      if (!Number.isInteger(position) || position < 0 || !(position < shape[dimensions.indexOf(dimension)])) {
        throw new InputError(
          `${name} has no position ${position} along ${dimension}. It is ${dimensions.map((it, i) => `${it} (${shape[i]})`).join(" by ")}.`,
        );
      }
    }
    const strides = shape.map((_, axis) => product(shape.slice(axis + 1)));
    const start = dimensions.reduce((sum, it, axis) => sum + (positions[it] ?? 0) * strides[axis], 0);
    const kept = [...dimensions.keys()].filter((axis) => !(dimensions[axis] in positions));
    const picked = {
      ...variable,
      dimensions: kept.map((axis) => dimensions[axis]),
      shape: kept.map((axis) => shape[axis]),
    };
    const length = product(picked.shape);
    // Fixing only leading dimensions leaves one block, which needs no copy.
    if (kept.every((axis, i) => axis === shape.length - kept.length + i))
      return { ...picked, data: data.subarray(start, start + length) };
    const copy = data.slice(0, length);
    for (let i = 0; i < length; i++) {
      let source = start;
      for (let k = kept.length - 1, rest = i; k >= 0; rest = Math.floor(rest / shape[kept[k--]]))
        source += (rest % shape[kept[k]]) * strides[kept[k]];
      copy[i] = data[source];
    }
    return { ...picked, data: copy };
  }

  tensor(name: string): Tensor {
    const { data, shape } = this.variable(name);
    const folded = shape.length > 3 ? [product(shape.slice(0, -2)), ...shape.slice(-2)] : shape;
    return { data, shape, size: folded.length > 0 ? folded.toReversed() : [1] };
  }
}
