/** What the CF conventions say of a NetCDF variable, whichever format holds it. */
import { InputError } from "../../errors.ts";
import { type Crs, metresIn, type Transform } from "../crs/crs.ts";
import { type Attributes, crsOfMapping, heightUnitOf, numbersIn } from "../crs/grid-mapping.ts";
import { type Axis, gapsAt, type LabelledArray, type Span, valuesOf } from "./array.ts";
import { sizeOf } from "./samples.ts";

export interface Variable {
  name: string;
  /** "" where plain HDF5 names none. */
  dimensions: string[];
  shape: number[];
  /** Undefined for what is no number. */
  type?: string;
  attributes: Attributes;
  stored(spans: Span[]): Float64Array;
}

/** What the NetCDF library leaves where nothing was written. */
const defaultFills: Record<string, number> = {
  i2: -32767,
  u2: 65535,
  i4: -2147483647,
  u4: 4294967295,
  i8: -(2 ** 63),
  u8: 2 ** 64,
  f4: 9.969209968386869e36,
  f8: 9.969209968386869e36,
};
const maxCoordinates = 2 ** 26;
const heightNames = /^(z|height|elevation|elev|altitude|surface_altitude|topo|topography|dem|band1)$/i;
/** By `axis`, `standard_name`, `units` or the dimension's own name. */
const kinds = {
  x: /^(x|r|lon|longitude|easting|radius|projection_x_coordinate|degrees?_?e(ast)?)$/i,
  y: /^(y|lat|latitude|northing|projection_y_coordinate|degrees?_?n(orth)?)$/i,
  z: /^(z|depth|height|altitude)$/i,
};

const textOf = (attribute: Attributes[string]) => (typeof attribute === "string" && attribute.trim()) || undefined;

function packingOf({ type = "", attributes, stored }: Variable) {
  const turn = type[0] === "i" && /true/i.test(String(attributes._Unsigned)) ? 256 ** sizeOf(type) : 0;
  const unsigned = (it: number) => (it < 0 ? it + turn : it);
  const numbers = (name: string) => numbersIn(attributes[name]).map(type === "f4" ? Math.fround : unsigned);
  const [[scale = 1], [offset = 0]] = [numbersIn(attributes.scale_factor), numbersIn(attributes.add_offset)];
  const isMarked = gapsAt(
    numbers("_FillValue")[0] ?? (turn ? undefined : defaultFills[type]),
    ...numbers("missing_value"),
  );
  const [least = numbers("valid_min")[0], most = numbers("valid_max")[0]] = numbers("valid_range");
  return {
    scale,
    offset,
    isGap: (it: number) => isMarked(it) || it < least || it > most,
    stored: turn ? (spans: Span[]) => stored(spans).map(unsigned) : stored,
  };
}

function chosen(variables: Variable[], wanted: string | undefined, file: string): Variable {
  const helpers = variables.flatMap(({ attributes: it }) => `${it.bounds} ${it.coordinates}`.split(" "));
  const maps = variables.filter((it) => it.type && it.shape.length > 1 && !helpers.includes(it.name));
  const likely = maps.length > 1 ? maps.filter((it) => heightNames.test(it.name)) : maps;
  const found = wanted === undefined ? likely : variables.filter((it) => it.name === wanted);
  if (found.length === 1 && found[0].type) return found[0];
  const cause =
    wanted === undefined
      ? `holds ${maps.length} maps`
      : found.length > 0
        ? `has no numbers in ${wanted}`
        : `has no variable ${wanted}`;
  throw new InputError(`${file} ${cause}. Set variable to one of: ${variables.map((it) => it.name).join(", ")}.`);
}

function axisOf(name: string, length: number, variable: Variable | undefined, file: string): Axis {
  const { axis, standard_name, units, compress } = variable?.attributes ?? {};
  if (compress) throw new InputError(`${file} is compressed by gathering along ${name}. Save it on its whole grid.`);
  const [kind] = [axis, standard_name, units, name].flatMap((label) =>
    (["x", "y", "z"] as const).filter((it) => kinds[it].test(textOf(label) ?? "")),
  );
  if (!variable || length > maxCoordinates) return { name, length, kind };
  const coordinates = valuesOf({ file, axes: [{ name, length }], ...packingOf(variable) });
  return { name, length, kind, coordinates, metres: metresIn(textOf(units) ?? "") };
}

/** Of the coordinates along x and y, where they say. */
function unitOf(horizontal: Variable[], file: string): Crs["unit"] | undefined {
  const units = horizontal.flatMap(({ name, attributes }): Crs["unit"][] => {
    const text = textOf(attributes.units);
    if (text ? /^deg/i.test(text) : /^(lat|lon)/i.test(name)) return ["degrees"];
    if (!text || text === "1") return [];
    const metres = metresIn(text);
    if (metres) return [metres];
    throw new InputError(`${file} has ${name} in ${text}, which is no length or angle known here. Convert it.`);
  });
  if (new Set(units).size > 1) throw new InputError(`${file} has x and y in different units. Convert one of them.`);
  return units[0];
}

/** Without `wanted`, the file's only map. */
export function labelled(variables: Variable[], wanted: string | undefined, file: string): LabelledArray {
  const variable = chosen(variables, wanted, file);
  const { name, dimensions, shape, attributes } = variable;
  const along = dimensions.map((dimension, i) =>
    variables.find((it) => it.name === dimension && it.type && it.shape.join() === String(shape[i])),
  );
  const axes = dimensions.map((it, i) => axisOf(it, shape[i], along[i], file));
  // The extended form is "mapping: x y".
  const mappingName = textOf(attributes.grid_mapping)?.split(":")[0];
  const mapping = variables.find((it) => it.name === mappingName)?.attributes;
  const horizontal = along.flatMap((it, i) => (it && (axes[i].kind === "x" || axes[i].kind === "y") ? it : []));
  const unit = unitOf(horizontal, file);
  // Coordinates cannot place a map whose rows run askew, so GDAL adds its own transform.
  const transform = numbersIn(mapping?.GeoTransform) as Transform;
  const isAskew = Boolean(transform[2] || transform[4]);
  return {
    file,
    name,
    axes: isAskew ? axes.map((it) => ({ ...it, coordinates: undefined })) : axes,
    transform: isAskew ? transform : undefined,
    units: textOf(attributes.units) ?? heightUnitOf(mapping ?? {}, file),
    isDownward: /down/i.test(String(attributes.positive)),
    ...packingOf(variable),
    crs: mapping && Object.keys(mapping).length > 0 ? crsOfMapping(mapping, unit, file) : unit ? { unit } : undefined,
  };
}
