/** The first band of an ISIS3 cube, in bands or in tiles, with an attached or a detached label. */
import { degree } from "../../constants.ts";
import { planetaryCrs } from "../crs/planetary.ts";
import { type LabelledArray, rasterAxes } from "./array.ts";
import { readGeoTiff } from "./geotiff.ts";
import type { Input } from "./input.ts";
import { dataBeside, type Label, labelOf, unreadIn } from "./label.ts";
import { fromBlocks, samplesIn, sizeOf } from "./samples.ts";

/** Each type, and its valid range. What lies outside marks a null or a saturated pixel. */
const types = new Map<string, [type: string, least: number, most: number]>([
  ["unsignedbyte", ["u1", 1, 254]],
  ["signedword", ["i2", -32752, 32767]],
  ["unsignedword", ["u2", 3, 65522]],
  ["real", ["f4", -3.4028224e38, Infinity]],
  ["double", ["f8", -1.797693134862314e308, Infinity]],
]);

function placeOf(input: Input, map: Label | undefined): Pick<LabelledArray, "transform" | "crs"> {
  if (!map) return {};
  if (map.number("Rotation")) throw unreadIn(input, "a Rotation of its map");
  const [name, latitude = 0] = [map.text("ProjectionName") ?? "", map.number("CenterLatitude")];
  const [a, c, size] = ["EquatorialRadius", "PolarRadius", "PixelResolution"].map((it) => map.metres(it, 1));
  // This projection alone is of the sphere that touches the body at its central latitude.
  const local = (a * c) / Math.hypot(c * Math.cos(latitude * degree), a * Math.sin(latitude * degree));
  const crs = planetaryCrs({
    name,
    radius: /^equirectangular$/i.test(name) ? local : a,
    polarRadius: c,
    isPlanetographic: /graphic/i.test(map.text("LatitudeType") ?? ""),
    isWestPositive: /west/i.test(map.text("LongitudeDirection") ?? ""),
    latitude,
    longitude: map.number("CenterLongitude"),
    parallels: [map.number("FirstStandardParallel"), map.number("SecondStandardParallel")],
    scale: map.number("ScaleFactor"),
  });
  const [x = Number.NaN, y = Number.NaN] = [map.number("UpperLeftCornerX"), map.number("UpperLeftCornerY")];
  return { transform: [x, size, 0, y, 0, -size], crs };
}

export async function readIsis(input: Input): Promise<LabelledArray> {
  const cube = labelOf(input).find("IsisCube");
  const [core, dimensions, pixels] = ["Core", "Dimensions", "Pixels"].map((it) => cube?.find(it));
  if (!core || !dimensions || !pixels) throw new Error("its label lacks the Core");
  const known = types.get(pixels.text("Type")?.toLowerCase() ?? "");
  if (!known) throw unreadIn(input, `pixels of the Type ${pixels.text("Type")}`);
  const [type, least, most] = known;
  const [rows = 0, columns = 0] = [dimensions.number("Lines"), dimensions.number("Samples")];
  const [format = "", name] = [core.text("Format"), core.text("^Core")];
  if (!/^(tile|bandsequential|geotiff)$/i.test(format)) throw unreadIn(input, `the Format ${format}`);
  const data = name ? dataBeside(input, name) : input;
  const [height = 0, width = 0] = /tile/i.test(format)
    ? [core.number("TileLines"), core.number("TileSamples")]
    : [rows, columns];
  const [first, size] = [(core.number("StartByte") ?? 1) - 1, sizeOf(type)];
  const layout = { type, isLittle: !/msb/i.test(pixels.text("ByteOrder") ?? ""), strides: [width * size, size] };
  const stored: LabelledArray["stored"] = (spans) =>
    fromBlocks(spans, [height, width], (row, column, within) => {
      const start = first + (row * Math.ceil(columns / width) + column) * height * width * size;
      return samplesIn(data, { ...layout, start }, within);
    });
  return {
    file: input.path,
    axes: rasterAxes(rows, columns),
    scale: pixels.number("Multiplier") ?? 1,
    offset: pixels.number("Base") ?? 0,
    isGap: (it) => it < least || it > most,
    ...placeOf(input, cube?.find("Mapping")),
    stored: /geotiff/i.test(format) ? (await readGeoTiff(data)).stored : stored,
  };
}
