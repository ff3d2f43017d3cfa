/** The formats that a result can be saved in, by file ending. Each loads its libraries only when it is used. */
import { InputError } from "../errors.ts";
import type { Panel } from "../result/panels.ts";
import type { Result } from "../result/result.ts";
import { product } from "../result/slabs.ts";
import { bytesIn, type Catalogue } from "../result/store.ts";
import { fieldsOf, mapsOf } from "./layers.ts";

/** `panels` is the model's default plot. */
type Writer = (
  result: Result,
  path: string,
  signal: AbortSignal | undefined,
  panels: () => Promise<Panel[]>,
) => Promise<void>;

const tiff = { bands: 65_535, bytes: 2 ** 32 - 2 ** 24 };
const mostVtkArrays = 1e6;

async function plot(): Promise<Writer> {
  const [{ writeFigure }, { specOf }] = await Promise.all([import("./plot/plot.ts"), import("./plot/specs.ts")]);
  return async (result, path, signal, panels) =>
    writeFigure(
      (await panels()).map((it) => specOf(result, it)),
      path,
      signal,
    );
}

const geoTiff = async () => (await import("./geotiff.ts")).writeGeoTiff;

const loaders: Record<string, () => Promise<Writer>> = {
  ".nc": async () => (await import("./netcdf.ts")).writeNetcdf,
  ".zarr": async () => (await import("./zarr/write.ts")).writeZarr,
  ".csv": async () => (await import("./csv.ts")).writeCsv,
  ".tif": geoTiff,
  ".tiff": geoTiff,
  ".vtr": async () => (await import("./vtk.ts")).writeVtr,
  ".pvd": async () => (await import("./vtk.ts")).writePvd,
  ".png": plot,
  ".svg": plot,
};

export const plotEndings = Object.keys(loaders).filter((it) => loaders[it] === plot);

export function isSceneFile(path: string): boolean {
  return /\.ya?ml$/i.test(path);
}

/** The function that loads a path's writer. */
export function writerFor(path: string, endings = Object.keys(loaders)): () => Promise<Writer> {
  const ending = endings.find((it) => path.toLowerCase().endsWith(it));
  if (!ending) throw new InputError(`${path} has no known ending. End the name with one of: ${endings.join(", ")}.`);
  return loaders[ending];
}

/** About the bytes that a result takes in a path's format, and no more. Refuses one that the format cannot hold. */
export function bytesAs(path: string, catalogue: Catalogue): number {
  const { ensemble, own, variables, attributes } = catalogue;
  const coordinates = { ...ensemble, ...own };
  const sum = (names: string[], each: (name: string) => number) => names.reduce((total, it) => total + each(it), 0);
  const valuesIn = (name: string) => product(variables[name].shape);
  const layersIn = (names: string[], axes: string[]) =>
    sum(names, valuesIn) / product(axes.map((it) => coordinates[it].values.length));
  const refuse = (reason: string) => new InputError(`${path} cannot be written: ${reason}. Save this result as .nc.`);

  if (/\.tiff?$/i.test(path)) {
    if (!attributes.georeference) throw refuse("a GeoTIFF holds only terrain maps");
    const bytes = 4 * sum(mapsOf(catalogue), valuesIn);
    if (bytes <= tiff.bytes && layersIn(mapsOf(catalogue), ["x", "y"]) <= tiff.bands) return bytes;
    throw refuse(`it would pass TIFF's limits of ${tiff.bands} bands and 4 GiB`);
  }
  if (/\.(?:vtr|pvd)$/i.test(path)) {
    const { axes, names } = fieldsOf(catalogue);
    if (names.length === 0) throw refuse("VTK is for fields on a grid, and this result has none");
    if (layersIn(names, axes) > mostVtkArrays) throw refuse("VTK would need an array each for over a million fields");
    return bytesIn(catalogue, names);
  }
  if (!/\.csv$/i.test(path)) return /\.(?:nc|zarr)$/i.test(path) ? bytesIn(catalogue) : 0;
  const widthOf = (dimension: string) => {
    const some = Array.from<string | number>(coordinates[dimension].values.slice(0, 1000));
    return some.join("").length / some.length;
  };
  const commas = Object.keys(coordinates).length + 3;
  const rowOf = (name: string) =>
    commas + `${name}0${variables[name].units}`.length + sum(variables[name].dimensions, widthOf);
  return sum(Object.keys(variables), (it) => valuesIn(it) * rowOf(it));
}
