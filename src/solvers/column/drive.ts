/** What drives a column: its boundaries, checked, and the sizes and time scales of what it must respond to. */

import { stefanBoltzmann } from "../../constants.ts";
import { type SignalScales, scalesOf } from "../../numerics/signal.ts";
import { daysSinceJ2000 } from "../../planet/date.ts";
import { Sky, type Sunlight } from "../../planet/sky.ts";
import {
  dependsOn,
  type Expression,
  evaluate,
  fingerprint,
  seriesIn,
  type Values,
} from "../../scene/expression/expression.ts";
import { at, SceneProblem, show } from "../../scene/problem.ts";
import { checkCoverage } from "../../scene/series.ts";
import type { ColumnConfig } from "./keys.ts";
import { checkValue } from "./keys.ts";
import type { Span } from "./span.ts";

/** A periodic push on the ground. */
export interface Swing {
  period: number;
  /** Of a temperature in K, or of a flux in W/m². */
  amplitude: number;
  kind: "temperature" | "flux" | "sunlight";
}

export interface Drive {
  sky?: Sky;
  /** Sunlight at even times through the day and the year. */
  sunSamples: Sunlight[];
  swings: Swing[];
  /** The closest spacing of any table's times. */
  finestRow: number;
  /** The scales of each property that is a function of time alone, by key. */
  scales: Map<string, SignalScales>;
  /** Typical extremes of the surface, K, at which to judge properties that depend on temperature. */
  cold: number;
  hot: number;
  warnings: string[];
}

const samplesPerDay = 24;
const samplesPerYear = 12;
const scalesFound = new Map<string, SignalScales>();

/** Every property that may depend on time, by key, except those of the sky. */
export function signalsOf({ surface, ground }: ColumnConfig): [string, Expression][] {
  const own = {
    "surface.albedo": surface.albedo,
    "surface.emissivity": surface.emissivity,
    "surface.flux": surface.flux,
    "surface.temperature": surface.temperature,
    "ground.heatFlow": ground.heatFlow,
    "ground.bottomTemperature": ground.bottomTemperature,
  };
  const inLayers = ground.layers.flatMap((layer, i) =>
    Object.entries(layer).map(([key, it]) => [`ground.layers.${i}.${key}`, it]),
  );
  return [...Object.entries(own), ...inLayers].filter(
    (entry): entry is [string, Expression] => typeof entry[1] === "object",
  );
}

function isSunlit({ body, sun, surface }: ColumnConfig): boolean {
  return (
    surface.temperature === undefined &&
    (body !== undefined || sun !== undefined) &&
    (surface.albedo !== undefined || surface.flux === undefined)
  );
}

export function checkBoundaries(config: ColumnConfig): void {
  const { body, sun, surface, ground } = config;
  const conflict = (["albedo", "emissivity", "flux"] as const).find((key) => surface.temperature && surface[key]);
  if (conflict)
    throw new SceneProblem(
      ["surface", conflict],
      "has no effect where surface.temperature holds the surface. Remove one of the two.",
    );
  if (ground.heatFlow && ground.bottomTemperature)
    throw new SceneProblem("ground.bottomTemperature", "and ground.heatFlow are both given. Keep one.");
  if (isSunlit(config)) {
    if (!surface.albedo)
      throw new SceneProblem(
        "surface.albedo",
        "is missing. Add it, or give an absorbed surface.flux in place of sunlight.",
      );
    if (sun && !sun.elevation)
      throw new SceneProblem("sun.elevation", "is missing. Add it, or name a table with sun.file.");
    if (!sun && !body?.day)
      throw new SceneProblem("body.day", "is missing. Add the length of the solar day, or a body.preset.");
    if (sun && (body?.eclipse || body?.planetshine)) {
      throw new SceneProblem(
        "sun",
        "cannot be combined with eclipses or planetshine, which need the body's own rotation. Set body.eclipse to 0 and body.planetshine to false.",
      );
    }
    if (body?.day && body.eclipse > body.day / 4)
      throw new SceneProblem("body.eclipse", "is longer than a quarter of the day. Shorten it.");
  } else if (surface.albedo) {
    throw new SceneProblem("surface.albedo", "has no sunlight to reflect. Add a body, or remove it.");
  } else if (!surface.temperature && !surface.emissivity) {
    throw new SceneProblem("surface.emissivity", "is missing. Add it; 0 gives a surface that does not radiate.");
  }
}

function scalesFor(expression: Expression, values: Values, duration: number): SignalScales {
  const scope = { ...values, t: 0 };
  if (!dependsOn(expression, "t")) {
    const value = evaluate(expression, scope);
    return { least: value, most: value, mean: value, period: Infinity };
  }
  const signal = (t: number) => {
    scope.t = t;
    return evaluate(expression, scope);
  };
  // A table's name does not fix its contents, so only formulas are remembered beyond their scene.
  const key = `${fingerprint(expression, values)} ${duration} ${seriesIn(expression).map(identityOf)}`;
  if (scalesFound.size > 1000) scalesFound.clear();
  const scales = scalesFound.get(key) ?? scalesOf(signal, duration);
  scalesFound.set(key, scales);
  return scales;
}

const tableFacts = new WeakMap<object, { identity: number; finestRow: number }>();
let tablesSeen = 0;

function factsOf(series: { times: number[] }): { identity: number; finestRow: number } {
  const facts = tableFacts.get(series) ?? {
    identity: tablesSeen++,
    finestRow: series.times.reduce(
      (finest, it, i, all) => (it > all[i - 1] ? Math.min(finest, it - all[i - 1]) : finest),
      Infinity,
    ),
  };
  tableFacts.set(series, facts);
  return facts;
}

const identityOf = (series: { times: number[] }) => factsOf(series).identity;

/** A property that does not repeat with the cycle makes a periodic state meaningless. */
function repeats(expression: Expression, values: Values, { duration }: Span, { least, most }: SignalScales): boolean {
  if (seriesIn(expression).some((it) => !it.period)) return true;
  const change = (t: number) =>
    Math.abs(evaluate(expression, { ...values, t }) - evaluate(expression, { ...values, t: t + duration }));
  return [0.1234, 0.4321, 0.789].every((share) => change(share * duration) <= 0.01 * (most - least));
}

function sampleSky(sky: Sky, span: Span, sunIsGiven: boolean): Sunlight[] {
  const varies = span.year !== undefined || Object.values(sky.expressions).some((it) => dependsOn(it, "t"));
  const count = samplesPerDay * (varies || sunIsGiven ? samplesPerYear : 1);
  const stretch = sunIsGiven ? span.duration : Math.min(span.duration, span.year ?? Infinity);
  return Array.from({ length: count }, (_, i) =>
    sky.sunlight(((i + 0.5) / count) * stretch, (2 * Math.PI * (i + 0.5)) / samplesPerDay),
  );
}

function dateOf({ body, time: { date, until, solarLongitude } }: ColumnConfig): number | undefined {
  if (date === undefined) return undefined;
  if (body?.preset !== "mars") throw new SceneProblem("time.date", "places only Mars. Use time.solarLongitude.");
  if (until) throw new SceneProblem("time.date", "has no meaning in a periodic state. Give time.days or duration.");
  if (solarLongitude !== undefined) throw new SceneProblem("time.date", "and solarLongitude are both given. Keep one.");
  return at("time.date", () => daysSinceJ2000(date));
}

/** A Sun without a body shines as at 1 AU. */
const noBody = { solarConstant: 1361, eclipse: 0 };

export function driveOf(config: ColumnConfig, span: Span): Drive {
  const { body = noBody, sun, parameters, time, ground } = config;
  const repeatingYear = span.periodic ? span.year : undefined;
  const sky = isSunlit(config)
    ? new Sky({ body, sun, parameters, solarLongitude: time.solarLongitude, repeatingYear, date: dateOf(config) })
    : undefined;
  const drive: Drive = {
    sky,
    sunSamples: [],
    swings: [],
    finestRow: Infinity,
    scales: new Map(),
    cold: 0,
    hot: 0,
    warnings: [],
  };
  const start = ground.initialTemperature && evaluate(ground.initialTemperature, { ...parameters, z: 0 });
  // Where a property also depends on depth, temperature or incidence, its course in time is judged at one of each.
  const values = { ...parameters, z: 0, T: start || 200, incidence: 0 };

  for (const [key, expression] of [...signalsOf(config), ...Object.entries(sky?.expressions ?? {})]) {
    if (!expression || (dependsOn(expression, "z", "T", "incidence") && !dependsOn(expression, "t"))) continue;
    if (key.startsWith("body.orbit") && span.periodic) continue;
    for (const series of seriesIn(expression)) {
      checkCoverage(series, key, span.duration);
      drive.finestRow = Math.min(drive.finestRow, factsOf(series).finestRow);
    }
    const scales = scalesFor(expression, values, span.duration);
    drive.scales.set(key, scales);
    if (!dependsOn(expression, "t")) continue;
    if (!dependsOn(expression, "z", "T"))
      for (const value of [scales.least, scales.most]) checkValue(key, value, () => " during the run");
    if (span.periodic && !key.endsWith("azimuth") && !repeats(expression, values, span, scales)) {
      drive.warnings.push(
        `${key} does not repeat after the cycle of ${show(span.duration)} s, so only its first cycle is used. Give time.period.`,
      );
    }
    const amplitude = (scales.most - scales.least) / 2;
    const kind = /[tT]emperature$/.test(key) ? "temperature" : /(flux|heatFlow)$/.test(key) ? "flux" : undefined;
    // Whatever else varies is taken to move temperatures by tens of kelvin.
    if (amplitude > 0)
      drive.swings.push({
        period: Math.min(scales.period, 4 * span.duration),
        amplitude: kind ? amplitude : 30,
        kind: kind ?? "temperature",
      });
  }

  drive.sunSamples = sky ? sampleSky(sky, span, sun !== undefined) : [];
  const brightest = Math.max(0, ...drive.sunSamples.map((it) => it.flux));
  const sunPeriod = sun ? drive.scales.get("sun.elevation")?.period : span.day;
  if (brightest > 0 && sunPeriod !== undefined && sunPeriod < Infinity)
    drive.swings.push({ period: sunPeriod, amplitude: brightest, kind: "sunlight" });
  const held = drive.scales.get("surface.temperature");
  const radiant = ((brightest + Math.max(drive.scales.get("surface.flux")?.most ?? 0, 0)) / stefanBoltzmann) ** 0.25;
  const isRadiating = !held && drive.scales.get("surface.emissivity")?.most !== 0 && radiant > 0;
  drive.hot = held?.most ?? (isRadiating ? 0.7 * radiant : (start ?? 200));
  drive.cold = held?.least ?? (isRadiating ? 0.3 * radiant : drive.hot);
  return drive;
}
