/** From a map's coordinates to longitude and latitude. */
import { degree } from "../../constants.ts";
import type { Crs, Projection } from "../crs/crs.ts";
import type { CoordinateSystem } from "./raster.ts";

/** In PROJ's terms. */
function termsOf({ method, latitude, longitude, parallels, scale, east, north }: Projection): string {
  const [first = latitude, second = first] = parallels;
  const isCone = method === "lcc" || method === "aea";
  const trueAt = parallels[0] || (method === "eqc" ? 0 : undefined);
  const shape = isCone ? `+lat_1=${first} +lat_2=${second}` : trueAt === undefined ? "" : `+lat_ts=${trueAt}`;
  const origin = `+lat_0=${latitude} +lon_0=${longitude} +x_0=${east} +y_0=${north}`;
  return `+proj=${method === "polar" ? "stere" : method} ${origin} +k_0=${scale} ${shape}`;
}

export async function systemOf(crs: Crs): Promise<CoordinateSystem> {
  const { unit, radius, flattening = 0 } = crs;
  const system = { unit, radius, flattening, crs };
  if (unit === "degrees") return { ...system, locate: (x, y) => [x, y] };
  if (!crs.projection || !radius) return system;
  const { default: proj4 } = await import("proj4");
  const projection = new proj4.Proj(`${termsOf(crs.projection)} +a=${radius} +b=${radius * (1 - flattening)}`);
  const locate = (x: number, y: number): [number, number] => {
    const point = projection.inverse({ x: x * unit, y: y * unit });
    return [(point?.x ?? Number.NaN) / degree, (point?.y ?? Number.NaN) / degree];
  };
  return { ...system, locate, centralMeridian: crs.projection.longitude };
}
