/** `model: terrain`: shadows, sunlight and ground temperature under every cell of an elevation map. */

import { atDepths, atTimes } from "../../contract/measuring.ts";
import type { Model } from "../../contract/model.ts";
import { expandPlanet } from "../../planet/presets.ts";
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { type Data, isData } from "../../scene/document.ts";
import { TerrainBatch } from "./batch.ts";
import { planTerrain, type TerrainPlan } from "./plan.ts";
import { layoutOf } from "./results.ts";
import { type TerrainConfig, terrainSchema } from "./schema.ts";
import { readMap } from "./source.ts";

/** The first four that a result has are drawn. */
const maps = [
  ["temperature_max", "Highest temperature", "inferno"],
  ["temperature_mean", "Mean temperature", "inferno"],
  ["frost_max", "Greatest frost", "blues"],
  ["surface_temperature", "Surface temperature", "inferno"],
  ["direct_flux", "Direct sunlight", "cividis"],
  ["direct_flux_mean", "Mean direct sunlight", "cividis"],
  ["height", "Height", "viridis"],
  ["sky_view_factor", "Sky view factor", "viridis"],
  ["lit_fraction", "Share of the Sun that is seen", "cividis"],
];

function panels({ variables }: Result): Panel[] {
  const present = maps.filter(([name]) => name in variables && !variables[name].dimensions.includes("time"));
  return present.slice(0, 4).map(([value, title, palette]) => {
    // Sunlight shows the relief by itself, and a second light would mislead.
    const shade = value.startsWith("direct") ? undefined : "hillshade";
    return { kind: "map", title, value, x: "x", y: "y", equalScales: true, palette, shade };
  });
}

/** The Earth is a preset of terrain alone: its Sun comes from a date. */
function expand(data: Data): Data {
  const body = data.body === "earth" ? { preset: "earth" } : data.body;
  return expandPlanet(
    isData(body) && body.preset === "earth" ? { ...data, body: { day: "1 d", radius: "6371 km", ...body } } : data,
  );
}

export const terrain: Model<TerrainConfig, TerrainPlan> = {
  schema: terrainSchema,
  expand,
  prepare: readMap,
  plan: planTerrain,
  layout: layoutOf,
  start: async (plans, device) => new TerrainBatch(plans, device),
  panels,
  measuring: { steering: { time: atTimes, depth: atDepths } },
};
