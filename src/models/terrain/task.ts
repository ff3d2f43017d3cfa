/** What a scene asks for follows from the sections that it has. */
import { SceneProblem } from "../../scene/problem.ts";
import type { Placement } from "./placement.ts";
import type { TerrainConfig } from "./schema.ts";

export interface Task {
  sun: "none" | "fixed" | "moving";
  /** Whether there are temperatures, or sunlight alone. */
  heat: boolean;
  warnings: string[];
}

function checkDate({ body, sun, time }: TerrainConfig, { latitude, longitude }: Placement): void {
  if (body?.preset === "earth" && !sun && !time.date)
    throw new SceneProblem("time.date", "is missing, and the Earth's Sun needs it. Add it, as in 2020-06-21T22:00.");
  if (body?.atmosphere && sun)
    throw new SceneProblem("sun", "cannot be combined with an atmosphere. Remove it, or set body.atmosphere to false.");
  if (!time.date || body?.preset === "mars") return;
  if (body?.preset !== "earth" || sun || body.orbit || body.distance || body.declination)
    throw new SceneProblem(
      "time.date",
      "places the Sun only for Mars, or for `body: earth` with no other sun, orbit, distance or declination. Keep one of them.",
    );
  if (time.start !== "noon")
    throw new SceneProblem("time.start", "has no meaning beside the Earth's date. Put the time of day in time.date.");
  if (latitude === undefined || longitude === undefined)
    throw new SceneProblem("site", "needs a latitude and a longitude, which the map does not give. Add them.");
  if (!(time.until === "steady" || time.days || time.duration))
    throw new SceneProblem(
      "time",
      "does not say how long to run from its date. Add days, duration or `until: steady`.",
    );
}

function checkOutputs({ output }: TerrainConfig, task: Task): void {
  const key = (["depths", "times", "interval"] as const).find((it) => output[it]);
  if (key && !(task.heat && task.sun === "moving"))
    throw new SceneProblem(
      ["output", key],
      "needs temperatures in time. Give a moving Sun and ground.layers, or remove it.",
    );
}

/** A steady surface has no column under it. */
function checkSteadyGround({ ground }: TerrainConfig): void {
  const heated = ground?.layers?.findIndex((it) => it.heating) ?? -1;
  const stray = ground?.bottomTemperature ? ["bottomTemperature"] : heated >= 0 && ["layers", heated, "heating"];
  if (stray)
    throw new SceneProblem(
      ["ground", ...stray],
      "has no meaning under a fixed Sun. Give the heat as ground.heatFlow, or let the Sun move.",
    );
}

function sunOf({ body, sun, surface, time }: TerrainConfig): Task["sun"] {
  const length = (["days", "duration", "period", "discard"] as const).find((it) => time[it] !== undefined);
  if (time.until === "steady" && length)
    throw new SceneProblem(["time", length], "has no meaning in a steady state. Remove it.");
  if (!body && !sun) {
    if (surface || time.until || length)
      throw new SceneProblem("sun", "is missing. Add a sun, or a body that moves one.");
    return "none";
  }
  const isStill = sun?.elevation?.kind === "number" && sun.azimuth.kind === "number";
  return time.until === "steady" || (isStill && !time.until && !length) ? "fixed" : "moving";
}

export function taskOf(config: TerrainConfig, placement: Placement): Task {
  const { body, surface, ground, output, atmosphere } = config;
  checkDate(config, placement);
  const sun = sunOf(config);
  const heat = output.temperature ?? (surface !== undefined || ground !== undefined);
  if (heat && !surface?.albedo) throw new SceneProblem("surface.albedo", "is missing. Add it.");
  if (heat && sun === "moving" && !ground?.layers)
    throw new SceneProblem(
      "ground.layers",
      "is missing. Add it, hold the Sun with `time: { until: steady }`, or set output.temperature to false.",
    );
  if (heat && surface?.emissivity?.kind === "number" && surface.emissivity.value === 0)
    throw new SceneProblem("surface.emissivity", "is 0, so the terrain could not shed its heat. Raise it.");
  if (heat && sun === "fixed") checkSteadyGround(config);
  const warnings = [
    sun !== "none" &&
      !config.sun &&
      placement.latitude === undefined &&
      "The map is taken to lie on the equator. Give site.latitude.",
    heat && sun === "fixed" && body?.frost && "A steady state has no frost. Set body.frost to false.",
    heat && body?.planetshine && "Planetshine is left out on terrain. Set body.planetshine to false.",
    heat &&
      atmosphere === "mauna-kea" &&
      "The Mauna Kea sky is sunlight alone. Give the air's own heat as surface.flux.",
  ];
  const task = { sun, heat, warnings: warnings.filter((it) => typeof it === "string") };
  checkOutputs(config, task);
  return task;
}
