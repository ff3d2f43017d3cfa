/** Lays a map on the body. Its cells are taken to have, everywhere, the size and bearing that they have at its centre. */

import { degree } from "../../constants.ts";
import { type CoordinateSystem, placeOf } from "../../io/elevation/raster.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import type { TerrainConfig } from "./schema.ts";
import type { Source } from "./source.ts";

/** Metres east and north. */
export type Offset = [number, number];

export interface Grid {
  columns: number;
  rows: number;
  /** From a cell to the next in its row, and to the next in its column. */
  across: Offset;
  down: Offset;
}

export interface Placement {
  grid: Grid;
  /** Of the centre, in degrees, where the scene or the file gives them. */
  latitude?: number;
  longitude?: number;
  /** Of the body, where it is to curve. */
  radius?: number;
  /** Metres in one unit of the map's x and y. */
  unit: CoordinateSystem["unit"];
  warnings: string[];
}

type Located = Required<Pick<CoordinateSystem, "locate" | "radius">> & CoordinateSystem;

/** A file's own figure is kept while the body's radius is within this share of it, as a mean radius is. */
const sameBody = 0.01;
/** A map earns a warning if its cells differ in size by more than this share, or its verticals by more than this angle. */
const [unevenCells, flatAngle] = [0.02, 0.5 * degree];

function systemOf({ system, transform }: Source, { terrain }: TerrainConfig): CoordinateSystem {
  const { coordinates } = terrain;
  const agrees =
    system?.crs && coordinates && system.unit === { metres: 1, kilometres: 1000, degrees: "degrees" }[coordinates];
  if (system && coordinates && !agrees)
    throw new SceneProblem("terrain.coordinates", "is only for files that leave them open. Remove it.");
  // The scene's own north overrides a projection that came as text, such as a .prj file.
  if (system?.crs?.wkt && system.unit !== "degrees" && terrain.north !== undefined)
    return { ...system, locate: undefined };
  if (system) return system;
  if (!coordinates && Math.abs(transform[1]) < 0.1 && Math.abs(transform[0]) <= 360 && Math.abs(transform[3]) <= 91) {
    throw new SceneProblem(
      "terrain.coordinates",
      `is missing, and a spacing of ${show(transform[1])} could be metres or degrees. Add one of those words.`,
    );
  }
  return coordinates === "degrees"
    ? { unit: "degrees", locate: (x, y) => [x, y] }
    : { unit: coordinates === "kilometres" ? 1000 : 1 };
}

/** The grid round a point of the map, from the projection's derivatives there. */
function gridAt({ columns, rows, transform }: Source, system: Located, column: number, row: number) {
  const { radius, flattening = 0, locate } = system;
  const inSpace = (i: number, j: number): number[] => {
    const [longitude, latitude] = locate(...placeOf(transform, column + i, row + j)).map((it) => it * degree);
    const squash = (1 - flattening) ** 2;
    const normal = radius / Math.sqrt(1 - (1 - squash) * Math.sin(latitude) ** 2);
    const level = normal * Math.cos(latitude);
    return [level * Math.cos(longitude), level * Math.sin(longitude), normal * squash * Math.sin(latitude)];
  };
  const [found, latitude] = locate(...placeOf(transform, column, row));
  // At a pole itself, north is reckoned along the projection's central meridian.
  const longitude = 90 - Math.abs(latitude) < 1e-7 ? (system.centralMeridian ?? 0) : found;
  const [lambda, phi] = [longitude * degree, latitude * degree];
  const east = [-Math.sin(lambda), Math.cos(lambda), 0];
  const north = [-Math.sin(phi) * Math.cos(lambda), -Math.sin(phi) * Math.sin(lambda), Math.cos(phi)];
  const step = (i: number, j: number): Offset => {
    const [from, to] = [inSpace(-i / 2, -j / 2), inSpace(i / 2, j / 2)];
    const along = (axis: number[]) => axis.reduce((sum, it, k) => sum + it * (to[k] - from[k]), 0);
    return [along(east), along(north)];
  };
  return { grid: { columns, rows, across: step(1, 0), down: step(0, 1) }, latitude, longitude };
}

function projected(source: Source, system: Located): Omit<Placement, "unit"> {
  const { columns, rows } = source;
  const centre = gridAt(source, system, columns / 2, rows / 2);
  const sizes = ({ across, down }: Grid) => [Math.hypot(...across), Math.hypot(...down)];
  if (!(Math.abs(centre.latitude) <= 90 && Math.min(...sizes(centre.grid)) > 0))
    throw new SceneProblem("terrain.file", "has its centre off the body. Check its projection and its coordinates.");
  const corners = [gridAt(source, system, 0.5, 0.5), gridAt(source, system, columns - 0.5, rows - 0.5)];
  const error = Math.max(
    ...corners.flatMap(({ grid }) => sizes(grid).map((it, i) => Math.abs(it / sizes(centre.grid)[i] - 1))),
  );
  const warning = `The map's cells differ in size by ${Math.round(100 * error)} % from those at its centre, which stand for all. Crop it, or reproject it about its centre.`;
  return { ...centre, warnings: error > unevenCells ? [warning] : [] };
}

function unprojected(
  { columns, rows, transform, system }: Source,
  unit: number,
  north?: number,
): Omit<Placement, "unit"> {
  const [sine, cosine] = [Math.sin((north ?? 0) * degree), Math.cos((north ?? 0) * degree)];
  const turned = (x: number, y: number): Offset => [unit * (x * cosine - y * sine), unit * (x * sine + y * cosine)];
  const grid = { columns, rows, across: turned(transform[1], transform[4]), down: turned(transform[2], transform[5]) };
  const warning = "The map's projection is not known here, so north is taken to be up. Give terrain.north.";
  return { grid, warnings: system?.radius && north === undefined ? [warning] : [] };
}

export function placementOf(source: Source, config: TerrainConfig): Placement {
  const { terrain, site, body } = config;
  const system = systemOf(source, config);
  const { unit, locate } = system;
  const given = body?.radius;
  const isOtherBody = given && !(system.radius && Math.abs(given / system.radius - 1) < sameBody);
  const radius = (isOtherBody ? given : system.radius) ?? Number.NaN;
  if (!radius && (terrain.curvature || unit === "degrees"))
    throw new SceneProblem(
      "body.radius",
      `is missing, and ${terrain.curvature ? "curvature" : "a map in degrees"} needs it. Add it, or name a preset body.`,
    );
  if (locate && terrain.north !== undefined)
    throw new SceneProblem("terrain.north", "follows from the file's projection. Remove it.");
  const figure =
    unit === "degrees" && radius !== system.radius ? { radius, flattening: 0 } : { radius: system.radius ?? radius };
  const placed = locate
    ? projected(source, { ...system, locate, ...figure })
    : unprojected(source, Number(unit), terrain.north);

  const { columns, rows, across, down } = placed.grid;
  const tilt = Math.hypot(columns * Math.hypot(...across), rows * Math.hypot(...down)) / 2 / radius;
  if (terrain.curvature && tilt > 0.5)
    throw new SceneProblem(
      "terrain.curvature",
      `cannot follow a map that reaches ${show(tilt / degree)} degrees from its centre. Crop it to 28.`,
    );
  const warning = `The ground curves by ${show(tilt / degree)} degrees from the map's centre to its corners. Set terrain.curvature.`;
  return {
    grid: placed.grid,
    latitude: site.latitude ?? placed.latitude,
    longitude: site.longitude ?? placed.longitude,
    radius: terrain.curvature ? radius : undefined,
    unit,
    warnings: [...placed.warnings, ...(!terrain.curvature && tilt > flatAngle ? [warning] : [])],
  };
}

/** A displacement in columns and rows. */
export function inCells({ across, down }: Grid, [east, north]: Offset): Offset {
  const area = across[0] * down[1] - across[1] * down[0];
  return [(east * down[1] - north * down[0]) / area, (north * across[0] - east * across[1]) / area];
}
