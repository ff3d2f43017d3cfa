/** The first band of the first array of a PDS4 product, with the place that its cartography gives. */
import { degree } from "../../constants.ts";
import { metresIn } from "../crs/crs.ts";
import { planetaryCrs } from "../crs/planetary.ts";
import { decodeText } from "../text.ts";
import { gapsAt, type LabelledArray, rasterAxes, stridesOf } from "./array.ts";
import type { Input } from "./input.ts";
import { dataBeside, unreadIn } from "./label.ts";
import { realWithBits, samplesIn, sizeOf } from "./samples.ts";
import { type Element, elementsIn, numberIn, parseXml, textIn } from "./xml.ts";

const longest = 2 ** 24;
const arrayName = /^Array(_[23]D(_Image|_Map)?)?$/;

function typeOf(name: string): string | undefined {
  const [, sign, size = "1"] = /^(Signed|Unsigned)(?:Byte|[LM]SB([248]))$/.exec(name) ?? [];
  if (sign) return `${sign === "Signed" ? "i" : "u"}${size}`;
  return /^IEEE754[LM]SB(Single|Double)$/.test(name) ? (name.endsWith("Single") ? "f4" : "f8") : undefined;
}

function placeOf(input: Input, map: Element | undefined, rows: number, columns: number) {
  if (!map) return {};
  const measure = (name: string | RegExp, factorOf: (unit: string) => number | undefined) => {
    const [found] = elementsIn(map, name);
    if (!found) return undefined;
    const factor = factorOf(found.attributes.unit ?? "");
    if (!factor) throw unreadIn(input, `its ${found.name} in ${found.attributes.unit}`);
    return Number(found.text) * factor;
  };
  const angle = (name: string | RegExp) => measure(name, (it) => (it === "rad" ? 1 / degree : 1));
  const length = (name: string | RegExp) => measure(name, (it) => metresIn(it || "m"));
  const radius = length(/^(semi_major|a_axis)_radius$/) ?? Number.NaN;
  const polarRadius = length(/^(polar|c_axis)_radius$/) ?? radius;
  const isWestPositive = /west/i.test(textIn(map, "longitude_direction") ?? "");
  if (angle("map_projection_rotation")) throw unreadIn(input, "a map_projection_rotation");
  const name = textIn(map, "map_projection_name");
  if (!name) {
    if (elementsIn(map, "Geographic").length === 0) throw unreadIn(input, "cartography without a map projection");
    const [left, right, top, bottom] = ["west", "east", "north", "south"].map(
      (it, i) => (angle(`${it}_bounding_coordinate`) ?? Number.NaN) * (isWestPositive && i < 2 ? -1 : 1),
    );
    const width = right > left ? right - left : right - left + 360;
    return {
      transform: [left, width / columns, 0, top, 0, (bottom - top) / rows],
      crs: { unit: "degrees", radius, flattening: 1 - polarRadius / radius },
    } satisfies Partial<LabelledArray>;
  }
  const [x, y] = ["x", "y"].map((it) => length(`upperleft_corner_${it}`) ?? Number.NaN);
  const [dx, dy] = ["x", "y"].map(
    (axis) =>
      measure(`pixel_resolution_${axis}`, (it) => (it.startsWith("deg") ? radius * degree : metresIn(it))) ??
      Number.NaN,
  );
  const crs = planetaryCrs({
    name,
    radius,
    polarRadius,
    isPlanetographic: !/centric/i.test(textIn(map, "latitude_type") ?? ""),
    isWestPositive,
    latitude: angle("latitude_of_projection_origin"),
    longitude: angle(/^(longitude_of_central_meridian|straight_vertical_longitude_from_pole)$/),
    parallels: [angle("standard_parallel_1"), angle("standard_parallel_2")],
    scale: numberIn(map, /^scale_factor_at_/),
  });
  return { transform: [x, dx, 0, y, 0, -dy], crs } satisfies Partial<LabelledArray>;
}

export function readPds4(input: Input): LabelledArray {
  const label = parseXml(decodeText(input.read(0, longest), input.path));
  const area = elementsIn(label, /^File_Area_/).find((it) => elementsIn(it, arrayName).length > 0);
  const [array] = elementsIn(area, arrayName);
  if (!array) throw unreadIn(input, "a PDS4 product other than an array");
  const name = textIn(array, "data_type") ?? "";
  const type = typeOf(name);
  if (!type) throw unreadIn(input, `the data_type ${name}`);
  const place = (axis: Element) => numberIn(axis, "sequence_number") ?? 0;
  const axes = elementsIn(array, "Axis_Array").sort((a, b) => place(a) - place(b));
  const shape = axes.map((it) => numberIn(it, "elements") ?? 0);
  const [y, x] = ["line", "sample"].map((wanted, i) => {
    const found = axes.findIndex((it) => textIn(it, "axis_name")?.toLowerCase() === wanted);
    return found < 0 && axes.length === 2 ? i : found;
  });
  const strides = stridesOf(shape, sizeOf(type));
  if (/right to left/i.test(textIn(label, "horizontal_display_direction") ?? ""))
    throw unreadIn(input, "samples that run from right to left");
  const isUpsideDown = /bottom to top/i.test(textIn(label, "vertical_display_direction") ?? "");
  const layout = {
    type,
    isLittle: name.includes("LSB"),
    start: (numberIn(array, "offset") ?? 0) + (isUpsideDown ? (shape[y] - 1) * strides[y] : 0),
    strides: [isUpsideDown ? -strides[y] : strides[y], strides[x]],
  };
  const data = dataBeside(input, textIn(area, "file_name") ?? "");
  const [constants] = elementsIn(array, "Special_Constants");
  const values = (names: RegExp) =>
    elementsIn(constants, names).map(({ text }) =>
      /^0x[\da-f]+$/i.test(text) ? realWithBits(BigInt(text), type) : Number(text),
    );
  const isMarked = gapsAt(...values(/_(constant|saturation)$/));
  const [[least = -Infinity], [most = Infinity]] = [values(/^valid_minimum$/), values(/^valid_maximum$/)];
  const rounded = type === "f4" ? Math.fround : Number;
  return {
    file: input.path,
    axes: rasterAxes(shape[y], shape[x]),
    units: textIn(array, "unit"),
    scale: numberIn(array, "scaling_factor") ?? 1,
    offset: numberIn(array, "value_offset") ?? 0,
    isGap: (it) => isMarked(it) || it < rounded(least) || it > rounded(most),
    ...placeOf(input, elementsIn(label, "Cartography")[0], shape[y], shape[x]),
    stored: (spans) => samplesIn(data, layout, spans),
  };
}
