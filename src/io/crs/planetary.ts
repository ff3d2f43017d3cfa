/** The coordinate systems of PDS and ISIS labels, which share their projections and their conventions. */
import { type Crs, methodNamed, projectionOf } from "./crs.ts";

export interface Mapping {
  name: string;
  /** m */
  radius: number;
  polarRadius?: number;
  isPlanetographic: boolean;
  isWestPositive: boolean;
  latitude?: number;
  longitude?: number;
  parallels: (number | undefined)[];
  scale?: number;
}

/** As in GDAL, planetocentric latitudes and the projections that ISIS has only for spheres take a sphere. */
export function planetaryCrs(mapping: Mapping): Crs {
  const { name, radius, polarRadius = radius, latitude, longitude = 0, parallels, scale } = mapping;
  const method = methodNamed(name);
  const isSphere = !mapping.isPlanetographic || ["eqc", "ortho", "stere", "sinu"].includes(method ?? "");
  const isCylinder = method === "eqc" || method === "merc";
  return {
    unit: 1,
    radius: isSphere && method === "polar" ? polarRadius : radius,
    flattening: isSphere ? 0 : 1 - polarRadius / radius,
    projection: projectionOf(method, {
      latitude: isCylinder ? 0 : latitude,
      longitude: mapping.isWestPositive ? -longitude : longitude,
      parallels: isCylinder ? [parallels[0] ?? latitude] : method === "lcc" || method === "aea" ? parallels : [],
      scale,
    }),
  };
}
