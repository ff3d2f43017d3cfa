/** The first band of a PDS3 image, with an attached or a detached label (PDS Standards Reference 3.8). */
import { planetaryCrs } from "../crs/planetary.ts";
import { gapsAt, type LabelledArray, rasterAxes } from "./array.ts";
import type { Input } from "./input.ts";
import { dataBeside, type Label, labelOf, unreadIn } from "./label.ts";
import { isSampleType, realWithBits, samplesIn } from "./samples.ts";

const markerKeys = ["MISSING_CONSTANT", "MISSING", "INVALID_CONSTANT", "NULL", "CORE_NULL"];
const saturationKeys = ["LOW", "HIGH"].flatMap((end) => ["REPR", "INSTR"].map((it) => `CORE_${end}_${it}_SATURATION`));
/** What GDAL takes for a hole where the label names nothing. */
const usualMarkers: Record<string, number> = { u1: 0, u2: 0, i2: -32768 };

/** A pointer gives a file, a place counted from 1 in records or in bytes, or both. */
function dataOf(input: Input, holder: Label, recordBytes: number): { data: Input; start: number } {
  const parts = (holder.text("^IMAGE") ?? "")
    .replace(/[()"']/g, "")
    .split(",")
    .map((it) => it.trim());
  const name = /^\d+$/.test(parts[0]) ? undefined : parts.shift();
  const place = parts.length > 0 ? Number.parseInt(parts[0], 10) - 1 : 0;
  const isInBytes = /bytes/i.test(`${parts[0]} ${holder.unit("^IMAGE")}`);
  return { data: name ? dataBeside(input, name) : input, start: place && place * (isInBytes ? 1 : recordBytes) };
}

function placeOf(input: Input, map: Label | undefined): Pick<LabelledArray, "transform" | "crs"> {
  if (!map) return {};
  if (map.number("MAP_PROJECTION_ROTATION")) throw unreadIn(input, "a MAP_PROJECTION_ROTATION");
  const size = map.metres("MAP_SCALE", 1000);
  // The offsets lead from the centre of the first cell to the projection's origin.
  const [left, top] = ["SAMPLE", "LINE"].map((it) => (map.number(`${it}_PROJECTION_OFFSET`) ?? Number.NaN) + 0.5);
  const crs = planetaryCrs({
    name: map.text("MAP_PROJECTION_TYPE") ?? "",
    radius: map.metres("A_AXIS_RADIUS", 1000),
    polarRadius: map.text("C_AXIS_RADIUS") ? map.metres("C_AXIS_RADIUS", 1000) : undefined,
    isPlanetographic: !/centric/i.test(map.text("COORDINATE_SYSTEM_NAME") ?? ""),
    isWestPositive: /west/i.test(map.text("POSITIVE_LONGITUDE_DIRECTION") ?? ""),
    latitude: map.number("CENTER_LATITUDE"),
    longitude: map.number("CENTER_LONGITUDE"),
    parallels: [map.number("FIRST_STANDARD_PARALLEL"), map.number("SECOND_STANDARD_PARALLEL")],
  });
  return { transform: [-left * size, size, 0, top * size, 0, -size], crs };
}

export function readPds3(input: Input): LabelledArray {
  const label = labelOf(input);
  const [holder, image] = [label.where((it) => it.text("^IMAGE") !== undefined), label.find("IMAGE")];
  if (!holder || !image) throw unreadIn(input, "a PDS3 product other than an IMAGE");
  const encoding = image.text("ENCODING_TYPE");
  if (encoding && !/^(none|dct_decompressed)$/i.test(encoding)) throw unreadIn(input, `the ENCODING_TYPE ${encoding}`);
  const [name, bits] = [(image.text("SAMPLE_TYPE") ?? "").toUpperCase(), image.number("SAMPLE_BITS") ?? 0];
  const kind = /^(IEEE_|PC_|MAC_|SUN_)?(REAL|FLOAT)$/.test(name)
    ? "f"
    : /UNSIGNED/.test(name) || bits === 8
      ? "u"
      : "i";
  const [size, type] = [bits / 8, `${kind}${bits / 8}`];
  if (!isSampleType(type) || (kind !== "f" && !name.endsWith("INTEGER")))
    throw unreadIn(input, `the SAMPLE_TYPE ${name} of ${bits} bits`);
  const [rows = 0, columns = 0, bands = 1] = ["LINES", "LINE_SAMPLES", "BANDS"].map((it) => image.number(it));
  const [prefix = 0, suffix = 0] = ["PREFIX", "SUFFIX"].map((it) => image.number(`LINE_${it}_BYTES`));
  const storage = image.text("BAND_STORAGE_TYPE") ?? "";
  const line = prefix + columns * size * (/interleaved/i.test(storage) ? bands : 1) + suffix;
  const { data, start } = dataOf(
    input,
    holder,
    holder.number("RECORD_BYTES") ?? label.number("RECORD_BYTES") ?? Number.NaN,
  );
  const strides = [line, /^sample/i.test(storage) ? bands * size : size];
  const layout = { type, isLittle: /^(LSB|PC|VAX)_/.test(name), start: start + prefix, strides };
  const marker = (key: string) => {
    const [, digits] = /^16#([\da-f]+)#$/i.exec(image.text(key) ?? "") ?? [];
    return digits ? realWithBits(BigInt(`0x${digits}`), type) : image.number(key);
  };
  const markers = markerKeys.flatMap((it) => marker(it) ?? []);
  return {
    file: input.path,
    axes: rasterAxes(rows, columns),
    units: image.text("UNIT"),
    scale: image.number("SCALING_FACTOR") ?? 1,
    offset: image.number("OFFSET") ?? 0,
    isGap: gapsAt(...(markers.length > 0 ? markers : [usualMarkers[type]]), ...saturationKeys.map(marker)),
    ...placeOf(input, label.find("IMAGE_MAP_PROJECTION")),
    stored: (spans) => samplesIn(data, layout, spans),
  };
}
