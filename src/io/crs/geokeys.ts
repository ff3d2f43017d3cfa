/** A coordinate system in the keys of GeoTIFF 1.1, read and written. */
import { InputError } from "../../errors.ts";
import { type Crs, type GeoTags, type Method, methods, projectionOf, wgs84 } from "./crs.ts";
import { metresInUnit, registered, unitOfSystem } from "./epsg.ts";

const ids = {
  model: 1024,
  raster: 1025,
  geographic: 2048,
  datum: 2050,
  angularUnit: 2054,
  ellipsoid: 2056,
  radius: 2057,
  polarRadius: 2058,
  inverseFlattening: 2059,
  projected: 3072,
  conversion: 3074,
  method: 3075,
  unit: 3076,
  unitSize: 3077,
  parallel1: 3078,
  parallel2: 3079,
  longitude: 3080,
  latitude: 3081,
  east: 3082,
  north: 3083,
  originLongitude: 3084,
  originLatitude: 3085,
  originEast: 3086,
  originNorth: 3087,
  centreLongitude: 3088,
  centreLatitude: 3089,
  centreEast: 3090,
  centreNorth: 3091,
  scale: 3092,
  centreScale: 3093,
  poleLongitude: 3095,
  vertical: 4096,
  verticalUnit: 4099,
};
export type GeoKeys = Partial<Record<keyof typeof ids, number>>;

const [projected, geographic, userDefined, doublesTag, lambertOfOneParallel] = [1, 2, 32767, 34736, 9];
const degreeCodes = [9102, 9122, userDefined];

export function keysIn({ directory, doubles = [] }: GeoTags): GeoKeys {
  const values = new Map<number, number>();
  for (let i = 4; i + 3 < directory.length; i += 4) {
    const [id, place, , value] = directory.slice(i, i + 4);
    if (place === 0 || place === doublesTag) values.set(id, place ? doubles[value] : value);
  }
  return Object.fromEntries(Object.entries(ids).map(([name, id]) => [name, values.get(id)]));
}

/** Metres in the unit that a key names, or else in that of a registered system. */
export function metresBy(unit: number | undefined, system: number | undefined, file: string): number {
  const metres = unit ? metresInUnit(unit) : unitOfSystem(system ?? userDefined);
  if (metres) return metres;
  throw new InputError(`${file} is in the unit EPSG:${unit}, which is not known here. Convert it with gdalwarp.`);
}

/** A file that names its datum without spelling it out is of the Earth, whose ellipsoids differ too little to matter. */
function figureOf({ radius, polarRadius, inverseFlattening }: GeoKeys): typeof wgs84 {
  if (!radius) return wgs84;
  return { radius, flattening: polarRadius ? 1 - polarRadius / radius : inverseFlattening ? 1 / inverseFlattening : 0 };
}

export function crsOfTags(tags: GeoTags, file: string): Crs | undefined {
  const keys = keysIn(tags);
  if (!keys.model) return undefined;
  const given = keys.model === geographic ? keys.geographic : keys.projected;
  const code = given === userDefined ? undefined : given;
  if (keys.model === geographic) {
    if (!keys.angularUnit || degreeCodes.includes(keys.angularUnit))
      return { ...figureOf(keys), unit: "degrees", code, tags };
    throw new InputError(`${file} has angles in EPSG:${keys.angularUnit}, not degrees. Convert it with gdalwarp.`);
  }
  const unit = keys.unitSize ?? metresBy(keys.unit, code, file);
  const method = (Object.keys(methods) as Method[]).find((it) => methods[it][0] === keys.method);
  const projection = projectionOf(keys.method === lambertOfOneParallel ? "lcc" : method, {
    latitude: keys.latitude ?? keys.centreLatitude ?? keys.originLatitude,
    longitude: keys.poleLongitude ?? keys.longitude ?? keys.centreLongitude ?? keys.originLongitude,
    parallels: [keys.parallel1, keys.parallel2],
    scale: keys.scale ?? keys.centreScale,
    east: unit * (keys.east ?? keys.originEast ?? keys.centreEast ?? 0),
    north: unit * (keys.north ?? keys.originNorth ?? keys.centreNorth ?? 0),
  });
  const figure = projection || code || keys.radius ? figureOf(keys) : undefined;
  return { unit, ...figure, projection, ...registered(code ?? 0), code, tags };
}

/** The keys that are codes, and those that are reals. */
function keysOf({ unit, radius, flattening = 0, projection, code }: Crs): [GeoKeys, GeoKeys] | undefined {
  const isGeographic = unit === "degrees";
  const model = { model: isGeographic ? geographic : projected, raster: 1 };
  if (code && code < userDefined) return [{ ...model, [isGeographic ? "geographic" : "projected"]: code }, {}];
  if (!radius) return undefined;
  const codes = { ...model, geographic: userDefined, datum: userDefined, angularUnit: 9102, ellipsoid: userDefined };
  const figure = { radius, polarRadius: radius * (1 - flattening) };
  if (isGeographic) return [codes, figure];
  if (!projection) return undefined;
  const { method, longitude, parallels, scale, east, north } = projection;
  const latitude = method === "polar" ? (parallels[0] ?? projection.latitude) : projection.latitude;
  const transformation = method === "lcc" && parallels.length === 0 ? lambertOfOneParallel : methods[method][0];
  return [
    {
      ...codes,
      projected: userDefined,
      conversion: userDefined,
      method: transformation,
      unit: unit === 1 ? 9001 : userDefined,
    },
    {
      ...figure,
      ...(method !== "polar" && { parallel1: parallels[0], parallel2: parallels[1] }),
      unitSize: unit === 1 ? undefined : unit,
      latitude,
      [method === "polar" ? "poleLongitude" : "longitude"]: longitude,
      scale: parallels.length > 0 && method !== "polar" ? undefined : scale,
      east: east / unit,
      north: north / unit,
    },
  ];
}

export function tagsOf(crs: Crs): GeoTags | undefined {
  const keys = keysOf(crs);
  if (crs.tags || !keys) return crs.tags;
  const [codes, reals] = keys;
  const doubles: number[] = [];
  const entries = (Object.entries(ids) as [keyof GeoKeys, number][]).flatMap(([name, id]) => {
    const [code, real] = [codes[name], reals[name]];
    return code ? [id, 0, 1, code] : real === undefined ? [] : [id, doublesTag, 1, doubles.push(real) - 1];
  });
  return { directory: [1, 1, 0, entries.length / 4, ...entries], doubles: doubles.length > 0 ? doubles : undefined };
}
