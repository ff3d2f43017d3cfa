/** The formats that a result can be saved in, by file ending. Each loads its libraries only when it is used. */
import { InputError } from "../errors.ts";
import type { Panel } from "../result/panels.ts";
import type { Result } from "../result/result.ts";

/** `panels` is the model's default plot. */
type Writer = (result: Result, path: string, panels: () => Promise<Panel[]>) => Promise<void> | void;

async function plot(): Promise<Writer> {
  const [{ writeFigure }, { specOf }] = await Promise.all([import("./plot/plot.ts"), import("./plot/specs.ts")]);
  return async (result, path, panels) =>
    writeFigure(
      (await panels()).map((it) => specOf(result, it)),
      path,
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

/** Refuses a format that is for maps or fields, where a result or its layout has none. */
export function checkHolds(
  path: string,
  {
    variables,
    attributes,
  }: { variables: Record<string, { dimensions: string[] }>; attributes?: Record<string, string> },
): void {
  if (/\.tiff?$/i.test(path) && !attributes?.georeference)
    throw new InputError(`${path} would be a GeoTIFF, which holds only terrain maps. Save this result as .nc.`);
  const hasField = Object.values(variables).some((it) => /^[xr]$/.test(it.dimensions.at(-1) ?? ""));
  if (/\.(?:vtr|pvd)$/i.test(path) && !hasField)
    throw new InputError(
      `${path} cannot be written: VTK is for fields on a grid, and this result has none. Use .nc or .csv.`,
    );
}
