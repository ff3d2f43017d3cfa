/** What VTK and GeoTIFF share: both hold a list of flat fields, and describe them in XML. */
import type { NumericArray, Result } from "../result/result.ts";
import { product } from "../result/slabs.ts";

/** A variable at fixed positions along all but its spatial dimensions, which lie side by side. */
export interface Layer {
  label: string;
  name: string;
  /** Where its values start in the variable's, how far apart they lie, and how many they are. */
  start: number;
  stride: number;
  cells: number;
}

const valuesPerPiece = 2 ** 20;
/** The spatial dimensions that a field may end in, fastest first. */
const frames = [["x", "y", "z"], ["x", "y"], ["r", "z"], ["x"], ["r"]];

type Shaped = { variables: Record<string, { dimensions: string[] }> };

/** The variables that VTK holds. */
export function fieldsOf({ variables }: Shaped): { axes: string[]; names: string[] } {
  const endingIn = (axes: string[]) =>
    Object.keys(variables).filter(
      (it) => variables[it].dimensions.slice(-axes.length).join() === axes.toReversed().join(),
    );
  const axes = frames.find((it) => endingIn(it).length > 0);
  return axes ? { axes, names: endingIn(axes) } : { axes: [], names: [] };
}

/** The variables that a GeoTIFF holds. */
export function mapsOf({ variables }: Shaped): string[] {
  return Object.keys(variables).filter((it) => variables[it].dimensions.includes("x"));
}

/** One for each position along the dimensions that are neither `axes`, fastest first, nor `fixed`. */
export function layersOf(result: Result, name: string, axes: string[], fixed: Record<string, number> = {}): Layer[] {
  const { dimensions, shape } = result.variables[name];
  const strideOf = (dimension: string) => product(shape.slice(dimensions.indexOf(dimension) + 1));
  const cells = product(axes.map((it) => result.dimensions[it].values.length));
  let layers: Layer[] = [{ label: name, name, start: 0, stride: strideOf(axes[0]), cells }];
  for (const dimension of dimensions.filter((it) => !axes.includes(it))) {
    const { values } = result.dimensions[dimension];
    const chosen = dimension in fixed ? [fixed[dimension]] : [...values.keys()];
    layers = layers.flatMap((layer) =>
      chosen.map((i) => ({
        ...layer,
        label: chosen.length > 1 ? `${layer.label} ${dimension}=${values[i]}` : layer.label,
        start: layer.start + i * strideOf(dimension),
      })),
    );
  }
  return layers;
}

export function* valuesOf(result: Result, { name, start, stride, cells }: Layer): Generator<NumericArray> {
  for (let done = 0, count = 0; done < cells; done += count) {
    count = Math.min(Math.ceil(valuesPerPiece / stride), cells - done);
    const run = result.values(name, start + done * stride, (count - 1) * stride + 1);
    yield stride === 1 ? run : run.slice(0, count).map((_, i) => run[i * stride]);
  }
}

export function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (it) => `&#${it.charCodeAt(0)};`);
}
