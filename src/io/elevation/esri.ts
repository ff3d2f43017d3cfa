/** ESRI ASCII grids: a header of keys and values, then the heights from north to south, on lines of any length. */
import { InputError } from "../../errors.ts";
import { cellsOf, linesOf, NumberList, NumberReader, numberIn } from "./numbers.ts";
import { isNoData, type Raster } from "./raster.ts";

const headerKey = /^\s*"?(ncols|nrows|[xy]ll(corner|center)|cellsize|d[xy]|nodata_value)\b/i;

export function isEsri(text: string): boolean {
  return /^\s*"?n(cols|rows)\b/im.test(text.slice(0, 2000));
}

export function readEsri(text: string, file: string): Raster {
  const header: Record<string, number | undefined> = {};
  const list = new NumberList();
  const reader = new NumberReader(file);
  for (const line of linesOf(text)) {
    const key = list.length === 0 && headerKey.exec(line.text);
    if (key)
      header[key[1].toLowerCase()] = numberIn(line.text.slice(key[0].length).replace(/^[\s,;"]+|[\s,;"]+$/g, ""));
    else if (Object.keys(header).length > 0 || numberIn(cellsOf(line)[0]) !== undefined) list.append(reader.read(line));
  }
  reader.finish();
  const positive = (key: string, value = header[key]): number => {
    if (value !== undefined && value > 0) return value;
    throw new InputError(`${file} has no positive ${key} in its header. Add it.`);
  };
  const [columns, rows] = [positive("ncols"), positive("nrows")];
  const [dx, dy] = [header.dx, header.dy].map((it) => positive("cellsize", it));
  if (list.length !== columns * rows) {
    const cause = list.length < columns * rows ? "is truncated" : "is too long";
    throw new InputError(
      `${file} ${cause}: it has ${list.length} heights for ${columns} columns and ${rows} rows. Copy it again, or correct its header.`,
    );
  }
  const west = header.xllcorner ?? (header.xllcenter ?? dx / 2) - dx / 2;
  const south = header.yllcorner ?? (header.yllcenter ?? dy / 2) - dy / 2;
  const markers = [header.nodata_value ?? -9999];
  const heights = list.values.map((it) => (isNoData(it, markers) ? Number.NaN : it));
  return { columns, rows, heights, transform: [west, dx, 0, south + rows * dy, 0, -dy] };
}
