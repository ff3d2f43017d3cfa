/** A coordinate system as the attributes of a grid mapping (CF 1.8, appendix F), read and written. */
import { InputError } from "../../errors.ts";
import { type Crs, methodNamed, methods, projectionOf, wgs84 } from "./crs.ts";
import { registered } from "./epsg.ts";
import { readWkt, wktOf } from "./wkt.ts";

export type Attributes = Record<string, string | number[] | undefined>;

export function numbersIn(attribute: Attributes[string]): number[] {
  return typeof attribute === "string"
    ? attribute
        .trim()
        .split(/[\s,]+/)
        .map(Number.parseFloat)
    : (attribute ?? []);
}

/** Metres in the unit of a mapping's vertical system, if it has one. */
export function heightUnitOf({ crs_wkt, spatial_ref }: Attributes, file: string): number | undefined {
  const wkt = crs_wkt || spatial_ref;
  return typeof wkt === "string" ? readWkt(wkt, file).heightUnit : undefined;
}

/** `unit` is that of the coordinates, where they say. */
export function crsOfMapping(mapping: Attributes, unit: Crs["unit"] | undefined, file: string): Crs {
  const wkt = mapping.crs_wkt || mapping.spatial_ref;
  if (typeof wkt === "string") {
    const { crs } = readWkt(wkt, file);
    const agrees = !unit || unit === crs.unit || Math.abs(Number(unit) / Number(crs.unit) - 1) < 1e-9;
    if (agrees) return crs;
    return { ...crs, unit, wkt: undefined, code: undefined, ...(unit === "degrees" && { projection: undefined }) };
  }
  const first = (...names: string[]): number | undefined => names.flatMap((it) => numbersIn(mapping[it]))[0];
  const name = String(mapping.grid_mapping_name);
  if (name === "rotated_latitude_longitude")
    throw new InputError(`${file} has the grid mapping ${name}, which is not read. Reproject it with gdalwarp.`);
  const radius = first("semi_major_axis", "earth_radius");
  const [polar, inverse] = [first("semi_minor_axis"), first("inverse_flattening")];
  const figure = radius ? { radius, flattening: polar ? 1 - polar / radius : inverse ? 1 / inverse : 0 } : undefined;
  if (unit === "degrees" || name === "latitude_longitude") return { unit: "degrees", ...figure };
  const metres = unit ?? 1;
  const projection = projectionOf(methodNamed(name), {
    latitude: first("latitude_of_projection_origin"),
    longitude: first(
      "straight_vertical_longitude_from_pole",
      "longitude_of_central_meridian",
      "longitude_of_projection_origin",
    ),
    parallels: numbersIn(mapping.standard_parallel),
    scale: first("scale_factor_at_central_meridian", "scale_factor_at_projection_origin"),
    east: metres * (first("false_easting") ?? 0),
    north: metres * (first("false_northing") ?? 0),
  });
  const code = Number(/\d+$/.exec(String(mapping.epsg_code))?.[0]) || undefined;
  return { unit: metres, ...(figure ?? wgs84), projection, ...registered(code ?? 0), code };
}

/** For coordinates in metres or degrees. CF has no name for some projections, which the text alone then gives. */
export function mappingOf(crs: Crs): Attributes {
  const { unit, radius, flattening, projection, code } = crs;
  const wkt = wktOf(crs);
  const named = code && (unit === 1 || unit === "degrees");
  const mapping = {
    ...(named && { epsg_code: `EPSG:${code}`, srid: `urn:ogc:def:crs:EPSG::${code}` }),
    ...(wkt && { crs_wkt: wkt }),
  };
  if (!radius || (projection ? ["eqc", "sterea"].includes(projection.method) : unit !== "degrees")) return mapping;
  const figure = flattening
    ? { semi_major_axis: [radius], inverse_flattening: [1 / flattening] }
    : { earth_radius: [radius] };
  if (!projection) return { grid_mapping_name: "latitude_longitude", ...figure, ...mapping };
  const { method, latitude, longitude, parallels, scale, east, north } = projection;
  const meridian = ["tmerc", "lcc", "aea"].includes(method) ? "central_meridian" : "projection_origin";
  const isScaled = ["tmerc", "merc", "polar", "stere"].includes(method) && parallels.length === 0;
  return {
    grid_mapping_name: methods[method][2],
    latitude_of_projection_origin: [latitude],
    [method === "polar" ? "straight_vertical_longitude_from_pole" : `longitude_of_${meridian}`]: [longitude],
    ...((parallels.length > 0 || method === "lcc") && { standard_parallel: parallels.length ? parallels : [latitude] }),
    ...(isScaled && { [`scale_factor_at_${meridian}`]: [scale] }),
    false_easting: [east],
    false_northing: [north],
    ...figure,
    ...mapping,
  };
}
