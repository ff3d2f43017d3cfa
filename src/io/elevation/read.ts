/** Tells an elevation map's format from its contents, since names mislead: a `.xyz` is often a bare matrix. */
import { InputError } from "../../errors.ts";
import { decodeText } from "../text.ts";
import { isEsri, readEsri } from "./esri.ts";
import { fromPoints, namedColumns, readMatrix } from "./matrix.ts";
import { boxOf, cropped, isNoData, type Raster, type Window } from "./raster.ts";

export interface ReadOptions {
  window?: Window;
  /** A stored value that marks a hole, besides any that the file declares. */
  noData?: number;
  /** By default three columns, or any under a heading with x and y, are x y z. */
  format?: "matrix" | "xyz";
}

/** Node's strings end a little short of 512 MiB. */
const maxTextBytes = 500 * 2 ** 20;

export function isTiff([a, b, c, d]: Uint8Array): boolean {
  const version = a === 0x49 && d === 0 ? c : a === 0x4d && c === 0 ? d : 0;
  return a === b && (version === 42 || version === 43);
}

function readText(bytes: Uint8Array, file: string, format: ReadOptions["format"]): Raster {
  if (bytes.length > maxTextBytes)
    throw new InputError(`${file} is larger than the limit of 500 MiB for text. Convert it to GeoTIFF.`);
  const text = decodeText(bytes, file);
  if (isEsri(text)) return readEsri(text, file);
  const matrix = readMatrix(text, file);
  const isList = format ? format === "xyz" : matrix.columns === 3 || namedColumns(matrix) !== undefined;
  return isList ? fromPoints(matrix, file) : matrix;
}

export async function readElevation(bytes: Uint8Array, file: string, options: ReadOptions = {}): Promise<Raster> {
  const { window = {}, noData, format } = options;
  const markers = noData === undefined ? [] : [noData];
  if (isTiff(bytes)) return (await import("./geotiff.ts")).readGeoTiff(bytes, file, window, markers);
  const whole = readText(bytes, file, format);
  const map = cropped(whole, boxOf(whole, window, file));
  return { ...map, heights: map.heights.map((it) => (isNoData(it, markers) ? Number.NaN : it)) };
}
