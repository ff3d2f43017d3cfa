/** Understands a GeoTIFF's keys well enough to place its cells on the body. Codes are those of GeoTIFF 1.1 and EPSG. */
import proj4 from "proj4";
import type { CoordinateSystem } from "./raster.ts";

type GeoKeys = Record<string, number | undefined>;

const geographic = 2;
const userDefined = 32767;
const wgs84 = { radius: 6378137, flattening: 1 / 298.257223563 };
const linearUnits: Record<number, number> = { 9001: 1, 9002: 0.3048, 9003: 1200 / 3937, 9036: 1000 };

export function metresIn(unitCode: number | undefined): number | undefined {
  return linearUnits[unitCode ?? 9001];
}

/** PROJ's terms for the registered systems that elevation maps mostly come in. */
function registered(code: number): string | undefined {
  if (code > 32600 && code <= 32660) return `+proj=utm +zone=${code - 32600}`;
  if (code > 32700 && code <= 32760) return `+proj=utm +zone=${code - 32700} +south`;
  if (code > 26900 && code <= 26923) return `+proj=utm +zone=${code - 26900}`;
  if (code >= 25828 && code <= 25838) return `+proj=utm +zone=${code - 25800}`;
  return {
    3031: "+proj=stere +lat_0=-90 +lat_ts=-71 +lon_0=0",
    3413: "+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-45",
    3995: "+proj=stere +lat_0=90 +lat_ts=71 +lon_0=0",
    3857: `+proj=merc +a=${wgs84.radius} +b=${wgs84.radius}`,
  }[code];
}

/** PROJ's terms for a projection that the keys spell out, as planetary maps do. */
function spelledOut(keys: GeoKeys, unit: number): string | undefined {
  const first = (...names: string[]) => names.map((it) => keys[`Proj${it}GeoKey`]).find((it) => it !== undefined);
  const latitude = first("NatOriginLat", "CenterLat", "FalseOriginLat") ?? 0;
  const longitude = first("StraightVertPoleLong", "NatOriginLong", "CenterLong", "FalseOriginLong") ?? 0;
  const parallel = first("StdParallel1");
  const cone = `+lat_0=${latitude} +lat_1=${parallel ?? latitude} +lat_2=${first("StdParallel2") ?? latitude}`;
  const projection = {
    1: `tmerc +lat_0=${latitude}`,
    7: `merc${parallel ? ` +lat_ts=${parallel}` : ""}`,
    8: `lcc ${cone}`,
    9: `lcc ${cone}`,
    10: `laea +lat_0=${latitude}`,
    11: `aea ${cone}`,
    12: `aeqd +lat_0=${latitude}`,
    14: `stere +lat_0=${latitude}`,
    15: `stere +lat_0=${latitude < 0 ? -90 : 90}${Math.abs(latitude) < 90 ? ` +lat_ts=${latitude}` : ""}`,
    16: `sterea +lat_0=${latitude}`,
    17: `eqc +lat_0=${latitude} +lat_ts=${parallel ?? 0}`,
    21: `ortho +lat_0=${latitude}`,
    24: "sinu",
  }[keys.ProjCoordTransGeoKey ?? 0];
  const east = unit * (first("FalseEasting", "FalseOriginEasting", "CenterEasting") ?? 0);
  const north = unit * (first("FalseNorthing", "FalseOriginNorthing", "CenterNorthing") ?? 0);
  const scale = first("ScaleAtNatOrigin", "ScaleAtCenter") ?? 1;
  return projection && `+proj=${projection} +lon_0=${longitude} +k_0=${scale} +x_0=${east} +y_0=${north}`;
}

/** A file that names its datum without spelling it out is of the Earth, whose ellipsoids differ too little to matter. */
function figureOf(keys: GeoKeys): { radius: number; flattening: number } {
  const { GeogSemiMajorAxisGeoKey: radius, GeogSemiMinorAxisGeoKey: polar, GeogInvFlatteningGeoKey: inverse } = keys;
  if (!radius) return wgs84;
  return { radius, flattening: polar ? 1 - polar / radius : inverse ? 1 / inverse : 0 };
}

export function systemOf(keys: GeoKeys): CoordinateSystem {
  const figure = figureOf(keys);
  if (keys.GTModelTypeGeoKey === geographic) return { ...figure, unit: "degrees", locate: (x, y) => [x, y] };
  const unit = keys.ProjLinearUnitSizeGeoKey ?? metresIn(keys.ProjLinearUnitsGeoKey) ?? 1;
  const code = keys.ProjectedCSTypeGeoKey ?? userDefined;
  const terms = registered(code) ?? spelledOut(keys, unit);
  if (!terms) return { unit, ...((code !== userDefined || keys.GeogSemiMajorAxisGeoKey) && figure) };
  const ellipsoid = terms.includes("+a=") ? "" : ` +a=${figure.radius} +b=${figure.radius * (1 - figure.flattening)}`;
  const projection = new proj4.Proj(`+lat_0=0 +lon_0=0 +x_0=0 +y_0=0 ${terms}${ellipsoid}`);
  const degrees = (radians: number) => (radians * 180) / Math.PI;
  const locate = (x: number, y: number): [number, number] => {
    const point = projection.inverse({ x: x * unit, y: y * unit });
    return [degrees(point?.x ?? Number.NaN), degrees(point?.y ?? Number.NaN)];
  };
  return { ...figure, unit, locate, centralMeridian: Number(/\+lon_0=(\S+)/.exec(terms)?.[1] ?? 0) };
}
