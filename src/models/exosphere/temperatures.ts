/** The surface temperature by latitude and hour angle, which the molecules look up. */

import { astronomicalUnit } from "../../constants.ts";
import type { Device } from "../../device/device.ts";
import { siteSchema } from "../../planet/schema.ts";
import { dependsOn, type Expression, evaluate, number } from "../../scene/expression/expression.ts";
import { Forcing } from "../../scene/forcing/forcing.ts";
import { SceneProblem } from "../../scene/problem.ts";
import { type ColumnPlan, planColumn } from "../../solvers/column/plan.ts";
import { periodicColumn, survey } from "../../solvers/column/survey.ts";
import type { ExosphereConfig } from "./schema.ts";
import { checkValue } from "./schema.ts";

/** The table's latitudes include both poles. */
export const tableSize = { latitudes: 91, hourAngles: 360 };
const latitudes = Array.from({ length: tableSize.latitudes }, (_, i) => (180 * i) / (tableSize.latitudes - 1) - 90);
const level = siteSchema.parse({});

/** The Sun stays at one distance, m, and one declination, degrees. */
export function standingSun({ body, parameters }: ExosphereConfig): { distance: number; declination: number } {
  const axis = body.distance ? undefined : body.orbit?.semiMajorAxis;
  const keys = { distance: body.distance, declination: body.declination, "orbit.semiMajorAxis": axis };
  const [moving] = Object.entries(keys).find(([, it]) => dependsOn(it, "t")) ?? [];
  if (moving)
    throw new SceneProblem(`body.${moving}`, "changes in time, but an exosphere has no seasons. Give a number.");
  const atStart = (it?: Expression) => it && evaluate(it, { ...parameters, t: 0 });
  return {
    distance: atStart(body.distance ?? body.orbit?.semiMajorAxis) ?? astronomicalUnit,
    declination: atStart(body.declination) ?? 0,
  };
}

export function columnAt(config: ExosphereConfig, latitude: number, refinement: number): ColumnPlan {
  const { ground } = config;
  if (!ground) throw new SceneProblem("ground", "is missing. Add it or a body.preset, or give surface.temperature.");
  const distance = number(standingSun(config).distance);
  const body = { ...config.body, orbit: undefined, distance, eclipse: 0, planetshine: undefined };
  const place = { ...config, body, ground, site: { ...level, latitude } };
  return planColumn(periodicColumn(place, { output: { samplesPerDay: tableSize.hourAngles } }), refinement);
}

export function givenTemperatures(temperature: Expression, { parameters }: ExosphereConfig): number[][] {
  const scope = { ...parameters, latitude: 0, hourAngle: 0 };
  const rowAt = (latitude: number) =>
    Array.from({ length: tableSize.hourAngles }, (_, i) => {
      Object.assign(scope, { latitude, hourAngle: (360 * i) / tableSize.hourAngles });
      return checkValue("surface.temperature", evaluate(temperature, scope), () => " in places");
    });
  return latitudes.map(rowAt);
}

/** Says so if a hot or a cold spot lies between the table's entries. */
export function unseenIn(
  table: number[][],
  temperature: Expression,
  { parameters }: ExosphereConfig,
): string | undefined {
  const forcing = new Forcing(temperature, parameters, ["latitude", "hourAngle"]);
  const { least, most } = forcing.bounds({ latitude: [-90, 90], hourAngle: [0, 360] });
  const seen = Math.max(...table.map((it) => Math.max(...it))) - Math.min(...table.map((it) => Math.min(...it)));
  if (seen >= 0.95 * (most - least) - 0.1) return undefined;
  return "surface.temperature has a spot narrower than 2° of latitude or 1° of hour angle, which is passed over. Widen it.";
}

/** Returns the table as migrate.wgsl reads it, or why there is none. */
export async function* surfaceTemperatures(
  config: ExosphereConfig,
  refinement: number,
  device: Device,
  progress: number,
): AsyncGenerator<number, number[] | string> {
  const closed = (row: Iterable<number> & ArrayLike<number>) => [...row, row[0]];
  if (config.surface.temperature) return givenTemperatures(config.surface.temperature, config).flatMap(closed);
  // The Sun only grazes a pole, so its row is taken from a little way off.
  const columns = latitudes.map((it) => columnAt(config, Math.max(-89.5, Math.min(it, 89.5)), refinement));
  const table: number[] = [];
  for (const [i, finding] of (yield* survey(columns, device, [progress, progress])).entries()) {
    if (typeof finding === "string") return `at latitude ${latitudes[i]}, ${finding}`;
    table.push(...closed(finding.surface_temperature));
  }
  return table;
}
