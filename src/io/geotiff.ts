/** Writes a result's maps as the bands of one GeoTIFF, in f32, where the input map lay. */
import { replaceFileWith } from "../host/files.ts";
import type { Result } from "../result/result.ts";
import type { Georeference } from "./cf.ts";
import { tagsOf } from "./crs/geokeys.ts";
import { escaped, type Layer, layersOf, mapsOf, valuesOf } from "./layers.ts";

type Entry = [tag: number, values: Uint8Array | Uint16Array | Uint32Array | Float64Array];

const [rasterTypeKey, pixelIsArea] = [1025, 1];
/** TIFF's codes for ASCII, SHORT, LONG and DOUBLE, by their size in bytes. */
const typeCodes: Record<number, number> = { 1: 2, 2: 3, 4: 4, 8: 12 };

const ascii = (text: string) => new TextEncoder().encode(`${text}\0`);

/** GDAL escapes a value once more than XML needs. */
const item = (text: string) => escaped(escaped(text));

function metadataOf(result: Result, bands: Layer[]): string {
  const { georeference: _, ...attributes } = result.record();
  const whole = Object.entries(attributes).map(([name, text]) => `<Item name="${name}">${item(text)}</Item>`);
  const each = bands.flatMap(({ name, label }, sample) => {
    const roles = { description: label, unittype: result.variables[name].units };
    return Object.entries(roles).map(
      ([role, text]) => `<Item name="${role.toUpperCase()}" sample="${sample}" role="${role}">${item(text)}</Item>`,
    );
  });
  return `<GDALMetadata>${[...whole, ...each].join("\n")}</GDALMetadata>`;
}

function placement({ transform, crs, tags = crs && tagsOf(crs) }: Georeference): Entry[] {
  const [x, xByColumn, xByRow, y, yByColumn, yByRow] = transform;
  const isUpright = xByRow === 0 && yByColumn === 0 && xByColumn > 0 && yByRow < 0;
  const entries: Entry[] = isUpright
    ? [
        [33550, Float64Array.of(xByColumn, -yByRow, 0)], // ModelPixelScale
        [33922, Float64Array.of(0, 0, 0, x, y, 0)], // ModelTiepoint
      ]
    : [[34264, Float64Array.of(xByColumn, xByRow, 0, x, yByColumn, yByRow, 0, y, 0, 0, 0, 0, 0, 0, 0, 1)]];
  if (!tags) return entries;
  // The transform is of the cells' corners, whatever the input's was. A key is four numbers, and the last is its value.
  const keys = tags.directory.map((it, i, all) => (i % 4 === 3 && all[i - 3] === rasterTypeKey ? pixelIsArea : it));
  entries.push([34735, Uint16Array.from(keys)]);
  if (tags.doubles) entries.push([34736, Float64Array.from(tags.doubles)]);
  if (tags.text) entries.push([34737, ascii(tags.text)]);
  return entries;
}

/** The image file directory that starts at `start`, followed by the values too long for their entries. */
function* directory(entries: Entry[], start: number): Generator<Uint8Array> {
  const table = new DataView(new ArrayBuffer(2 + 12 * entries.length + 4));
  const long: Uint8Array[] = [];
  let next = start + table.byteLength;
  table.setUint16(0, entries.length, true);
  for (const [i, [tag, values]] of entries.toSorted((a, b) => a[0] - b[0]).entries()) {
    const [at, bytes] = [2 + 12 * i, new Uint8Array(values.buffer)];
    table.setUint16(at, tag, true);
    table.setUint16(at + 2, typeCodes[values.BYTES_PER_ELEMENT], true);
    table.setUint32(at + 4, values.length, true);
    if (bytes.length <= 4) new Uint8Array(table.buffer).set(bytes, at + 8);
    else {
      table.setUint32(at + 8, next, true);
      long.push(bytes, new Uint8Array(bytes.length % 2));
      next += bytes.length + (bytes.length % 2);
    }
  }
  yield* [new Uint8Array(table.buffer), ...long];
}

/** The header, one strip for each band, then the directory. */
function* pieces(result: Result, bands: Layer[], columns: number, rows: number): Generator<Uint8Array> {
  const [headerBytes, bandBytes] = [8, 4 * columns * rows];
  const end = headerBytes + bands.length * bandBytes;
  yield new Uint8Array(Uint32Array.of(0x002a4949, end).buffer);
  for (const band of bands)
    for (const values of valuesOf(result, band)) yield new Uint8Array(new Float32Array(values).buffer);
  const entries: Entry[] = [
    [256, Uint32Array.of(columns)], // ImageWidth
    [257, Uint32Array.of(rows)], // ImageLength
    [258, Uint16Array.from(bands, () => 32)], // BitsPerSample
    [259, Uint16Array.of(1)], // Compression: none
    [262, Uint16Array.of(1)], // PhotometricInterpretation: grey
    [273, Uint32Array.from(bands, (_, i) => headerBytes + i * bandBytes)], // StripOffsets
    [277, Uint16Array.of(bands.length)], // SamplesPerPixel
    [278, Uint32Array.of(rows)], // RowsPerStrip
    [279, Uint32Array.from(bands, () => bandBytes)], // StripByteCounts
    [284, Uint16Array.of(2)], // PlanarConfiguration: band after band
    [338, new Uint16Array(bands.length - 1)], // ExtraSamples
    [339, Uint16Array.from(bands, () => 3)], // SampleFormat: floating point
    [42112, ascii(metadataOf(result, bands))], // GDAL_METADATA
    [42113, ascii("nan")], // GDAL_NODATA
    ...placement(JSON.parse(result.attributes.georeference)),
  ];
  yield* directory(
    entries.filter(([, values]) => values.length > 0),
    end,
  );
}

export function writeGeoTiff(result: Result, path: string, signal?: AbortSignal): Promise<void> {
  const [columns, rows] = [result.dimensions.x.values.length, result.dimensions.y.values.length];
  const bands = mapsOf(result).flatMap((it) => layersOf(result, it, ["x", "y"]));
  return replaceFileWith(path, pieces(result, bands, columns, rows), signal);
}
