/** What VTK and GeoTIFF share: both hold a list of flat fields, and describe them in XML. */
import type { Result } from "../result/result.ts";

/** A variable at fixed positions along all but its spatial dimensions. */
export interface Layer {
  label: string;
  name: string;
  positions: Record<string, number>;
}

/** One for each position along the dimensions that are neither `axes` nor `fixed`. */
export function layersOf(result: Result, name: string, axes: string[], fixed: Record<string, number> = {}): Layer[] {
  let layers: Layer[] = [{ label: name, name, positions: {} }];
  for (const dimension of result.variables[name].dimensions.filter((it) => !axes.includes(it))) {
    const { values } = result.dimensions[dimension];
    const chosen = dimension in fixed ? [fixed[dimension]] : [...values.keys()];
    layers = layers.flatMap(({ label, positions }) =>
      chosen.map((i) => ({
        label: chosen.length > 1 ? `${label} ${dimension}=${values[i]}` : label,
        name,
        positions: { ...positions, [dimension]: i },
      })),
    );
  }
  return layers;
}

export function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (it) => `&#${it.charCodeAt(0)};`);
}
