/** Where a result's values are kept while a run fills them in: in memory here, or in chunks on disk. */
import { type Coordinate, type NumericArray, Result, type Variable } from "./result.ts";
import { product } from "./slabs.ts";

export const arrayTypes = { f32: Float32Array, f64: Float64Array, i32: Int32Array, u32: Uint32Array, u8: Uint8Array };
export type ArrayType = keyof typeof arrayTypes;

export function typeOfArray(array: ArrayBufferView): ArrayType {
  return (Object.keys(arrayTypes) as ArrayType[]).find((it) => array instanceof arrayTypes[it]) as ArrayType;
}

/** All of a result but its values. */
export interface Catalogue {
  ensemble: Record<string, Coordinate>;
  own: Record<string, Coordinate>;
  memberCoordinates: Record<string, Coordinate>;
  variables: Record<string, Omit<Variable, "data"> & { type: ArrayType }>;
  attributes: Record<string, string>;
}

export interface Store {
  write(variable: string, start: number, values: ArrayLike<number>): void;
  result(): Result;
}

export function membersIn({ ensemble }: Catalogue): number {
  return product(Object.values(ensemble).map((it) => it.values.length));
}

export function bytesIn({ variables }: Catalogue, names = Object.keys(variables)): number {
  return names.reduce(
    (sum, it) => sum + product(variables[it].shape) * arrayTypes[variables[it].type].BYTES_PER_ELEMENT,
    0,
  );
}

/** A result with the catalogue's coordinates and attributes, and no variables yet. */
export function emptyResult({ ensemble, own, memberCoordinates, attributes }: Catalogue): Result {
  const result = new Result(ensemble, own, memberCoordinates);
  Object.assign(result.attributes, attributes);
  return result;
}

export function catalogueOf(result: Result): Catalogue {
  const { dimensions, ensembleDimensions, memberCoordinates, attributes } = result;
  const pick = (inEnsemble: boolean) =>
    Object.fromEntries(Object.entries(dimensions).filter(([name]) => ensembleDimensions.includes(name) === inEnsemble));
  const variables = Object.entries(result.variables).map(([name, { dimensions, shape, units, description, flags }]) => [
    name,
    { dimensions, shape, units, description, flags, type: typeOfArray(result.values(name, 0, 0)) },
  ]);
  return {
    ensemble: pick(true),
    own: pick(false),
    memberCoordinates,
    variables: Object.fromEntries(variables),
    attributes,
  };
}

export function memoryStore(catalogue: Catalogue): Store {
  const result = emptyResult(catalogue);
  for (const [name, { type, ...about }] of Object.entries(catalogue.variables)) {
    result.variables[name] = { ...about, data: new arrayTypes[type](product(about.shape)) as NumericArray };
  }
  return { write: (name, start, values) => result.variables[name].data.set(values, start), result: () => result };
}
