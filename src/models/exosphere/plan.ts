/** Checks an exosphere, and puts it in the units of migrate.wgsl. */

import { astronomicalUnit, degree, gasConstant } from "../../constants.ts";
import type { Plan } from "../../contract/model.ts";
import { withIntervals } from "../../run/intervals.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import type { ExosphereConfig } from "./schema.ts";
import { columnAt, givenTemperatures, standingSun, tableSize, unseenIn } from "./temperatures.ts";

export interface ExospherePlan extends Plan {
  config: ExosphereConfig;
  refinement: number;
  radius: number;
  /** Of a share of the molecules. */
  tolerance: number;
  /** The mean delay of a molecule's release, s, since its temperature is held for a thermal step. */
  delay: number;
  /** All start at one hour of the night, so all are released at once. */
  isBunched: boolean;
  /** The kernel's uniforms. */
  world: Record<string, number>;
}

const moleculesFor = { draft: 1e4, standard: 1e5, fine: 1e6 };
const thermalStepsPerDay = { draft: 180, standard: 720, fine: 2880 };
/** Over √N. It is 4.5 standard errors of the difference between two runs, at a share of one half. */
const spread = 3.2;
const maxEvents = 1e9;
/** s. It stands for a species that sunlight does not destroy, and fits f32. */
const forever = 1e30;

function globeOf({ body }: ExosphereConfig): { radius: number; gravity: number; day: number } {
  const [radius, gravity, day] = (["radius", "gravity", "day"] as const).map((key) => {
    const value = body[key];
    if (value === undefined) throw new SceneProblem(["body", key], "is missing. Add it, or a body.preset.");
    return value;
  });
  if (body.atmosphere) throw new SceneProblem("body", "has an atmosphere, in which nothing hops. Use an airless body.");
  const local = (["eclipse", "planetshine"] as const).find((key) => body[key]);
  if (local)
    throw new SceneProblem(
      ["body", local],
      `differs with longitude, which an exosphere does not have. Set it to ${local === "eclipse" ? 0 : false}.`,
    );
  return { radius, gravity, day };
}

function sourceOf({ source: { latitude, hourAngle } }: ExosphereConfig): Record<string, number> {
  return {
    source_sine: latitude === undefined ? -1 : Math.sin(latitude * degree),
    source_sine_span: latitude === undefined ? 2 : 0,
    source_turns: (hourAngle ?? 0) / 360,
    source_turns_span: hourAngle === undefined ? 1 : 0,
  };
}

export function planExosphere(given: ExosphereConfig, refinement: number): ExospherePlan {
  const config = withIntervals(given, given.time.duration);
  const { accuracy, body, species, surface, coldTraps, time, output } = config;
  const { radius, gravity, day } = globeOf(config);
  const sun = standingSun(config);
  const table = surface.temperature && givenTemperatures(surface.temperature, config);
  const isDelayed = species.residence > 0 && (!table || table.some((row) => row.some((it) => it !== row[0])));
  const isBunched = isDelayed && Math.cos((config.source.hourAngle ?? 0) * degree) < 0.2;
  const column = table ? undefined : columnAt(config, 0, refinement);

  const molecules = config.source.molecules ?? moleculesFor[accuracy];
  const tolerance = spread / Math.sqrt(Math.min(molecules, moleculesFor[accuracy]));
  const usualStep = day / thermalStepsPerDay[accuracy] / (isBunched ? 8 : 1);
  const thermalStep = Math.min(config.numerics.thermalStep ?? usualStep, time.duration) / refinement;
  const escapeSpeed = Math.sqrt(2 * gravity * radius);
  const variance = gasConstant / species.molarMass / escapeSpeed ** 2;
  const typicalHop = (4 * radius * Math.sqrt(200 * variance)) / escapeSpeed;
  const events = time.duration / Math.min(thermalStep, typicalHop);
  if (events > maxEvents) {
    throw new SceneProblem(
      "time.duration",
      `may take a molecule ${show(events)} hops or thermal steps, and the limit is ${show(maxEvents)}. Shorten it.`,
    );
  }
  const usualEvents = time.duration / thermalStep + Math.min(time.duration, species.lifetime ?? forever) / typicalHop;
  const spin = config.rotation ? 1 / (body.siderealDay ?? day) : 0;
  const world = {
    molecules,
    seed: config.seed,
    intervals: output.intervals,
    interval: time.duration / output.intervals,
    thermal_step: thermalStep,
    turns_per_second: 1 / day,
    spin,
    equator_speed: (2 * Math.PI * radius * spin) / escapeSpeed,
    hop_time: radius / escapeSpeed,
    variance,
    residence: species.residence,
    lifetime: Math.min((species.lifetime ?? forever) * (sun.distance / astronomicalUnit) ** 2, forever),
    sun_sine: Math.sin(sun.declination * degree),
    sun_cosine: Math.cos(sun.declination * degree),
    north_cap: Math.sin(coldTraps.north * degree),
    south_cap: Math.sin(coldTraps.south * degree),
    ...sourceOf(config),
  };
  return {
    config,
    refinement,
    radius,
    world,
    warnings: column?.warnings ?? [],
    tolerance,
    isBunched,
    delay: isDelayed ? thermalStep / 2 : 0,
    promise: { tolerance, units: "1" },
    evidence: {
      doubt: table && surface.temperature ? unseenIn(table, surface.temperature, config) : column?.evidence?.doubt,
    },
    nanoseconds: 30,
    batchKey: "",
    updates: molecules * Math.min(usualEvents, 1000) + (tableSize.latitudes * (column?.updates ?? 0)) / 15,
    invocations: molecules,
    reals: 4 * tableSize.latitudes * tableSize.hourAngles + 14 * output.intervals,
    numerics: { molecules, launch: config.launch, "thermal step (s)": thermalStep },
  };
}
