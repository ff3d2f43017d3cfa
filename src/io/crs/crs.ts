/** A map's coordinate system as plain data. Every format's own description is read into this, and written from it. */

/** From (column, row) to the map's (x, y), in GDAL's order. The outer corner of the first cell is (0, 0). */
export type Transform = [x: number, xByColumn: number, xByRow: number, y: number, yByColumn: number, yByRow: number];

/** GeoTIFF's three tags for a coordinate system, kept so that a result can carry them unchanged. */
export interface GeoTags {
  directory: number[];
  doubles?: number[];
  text?: string;
}

/** Each projection's code in GeoTIFF, its names in WKT 1 and in CF, and a pattern for all its names. Narrow ones first. */
export const methods = {
  tmerc: [1, "Transverse_Mercator", "transverse_mercator", /^(transversemercator|gausskruger)$/],
  merc: [7, "Mercator_1SP", "mercator", /^mercator([12]sp|variant[ab]|auxiliarysphere)?$/],
  lcc: [8, "Lambert_Conformal_Conic_2SP", "lambert_conformal_conic", /^lambert(conic)?conformal(conic)?([12]sp)?$/],
  laea: [10, "Lambert_Azimuthal_Equal_Area", "lambert_azimuthal_equal_area", /^lambertazimuthal/],
  aea: [11, "Albers_Conic_Equal_Area", "albers_conical_equal_area", /^albers/],
  aeqd: [12, "Azimuthal_Equidistant", "azimuthal_equidistant", /azimuthalequidistant$/],
  polar: [15, "Polar_Stereographic", "polar_stereographic", /^polarstereographic|^stereographic(north|south)pole/],
  sterea: [16, "Oblique_Stereographic", "oblique_stereographic", /^(oblique|double)stereographic$/],
  stere: [14, "Stereographic", "stereographic", /^stereographic$/],
  eqc: [17, "Equirectangular", "equirectangular", /^(equirectangular|(simple|equidistant)cylindrical|platecarree)/],
  ortho: [21, "Orthographic", "orthographic", /^(orthographic|local$)/],
  sinu: [24, "Sinusoidal", "sinusoidal", /^sinusoidal$/],
} as const;
export type Method = keyof typeof methods;

/** Angles are in degrees. */
export interface Projection {
  method: Method;
  latitude: number;
  longitude: number;
  /** Where the scale is true. */
  parallels: number[];
  scale: number;
  /** The false easting and northing, m. */
  east: number;
  north: number;
}

export interface Crs {
  /** Metres in one unit of x and y, or "degrees". */
  unit: number | "degrees";
  /** Of the body, m. */
  radius?: number;
  flattening?: number;
  /** Where it is one that we know. */
  projection?: Projection;
  /** In the EPSG register. */
  code?: number;
  /** As the file gave them. */
  wkt?: string;
  tags?: GeoTags;
}

export const wgs84 = { radius: 6378137, flattening: 1 / 298.257223563 };

export const plainName = (name: string) => name.toLowerCase().replace(/[^a-z\d]/g, "");

export function methodNamed(name: string): Method | undefined {
  return (Object.keys(methods) as Method[]).find((it) => methods[it][3].test(plainName(name)));
}

type Parameters = Partial<Omit<Projection, "method" | "parallels">> & { parallels?: (number | undefined)[] };

/** A polar projection may give the latitude of true scale as that of its origin, or the other way round. */
export function projectionOf(method: Method | undefined, given: Parameters): Projection | undefined {
  if (!method) return undefined;
  const { latitude = 0, longitude = 0, scale = 1, east = 0, north = 0 } = given;
  const parallels = (given.parallels ?? []).filter((it) => it !== undefined);
  const projection = { method, latitude, longitude, parallels, scale, east, north };
  if (method !== "polar") return projection;
  const trueAt = parallels[0] || latitude;
  return { ...projection, latitude: trueAt < 0 ? -90 : 90, parallels: Math.abs(trueAt) < 90 ? [trueAt] : [] };
}

const lengths: [RegExp, number][] = [
  [/^(m|meters?|metres?|gpm|masl)$/, 1],
  [/^(km$|kilomet)/, 1000],
  [/^(dm$|decimet)/, 0.1],
  [/^(cm$|centimet)/, 0.01],
  [/^(mm$|millimet)/, 0.001],
  [/^([uµμ]m$|micromet|micron)/, 1e-6],
  [/^(nm$|nanomet)/, 1e-9],
  [/^(us(survey)?f(t|oot|eet)|f(t|oot|eet)us)$/, 1200 / 3937],
  [/^(international)?(ft|foot|feet)/, 0.3048],
];

/** Metres in a length as maps spell it, such as `METERS/PIXEL` or `m above sea level`. */
export function metresIn(unit: string): number | undefined {
  const name = unit.toLowerCase().replace(/\/\s*pix.*|\s+(above|a\.?s\.?l).*|[\s_()-]/g, "");
  return lengths.find(([pattern]) => pattern.test(name))?.[1];
}
