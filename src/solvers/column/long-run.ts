/** Decides whether a member's run is accelerated, and how far apart its resolved days and years may lie. */
import { degree } from "../../constants.ts";
import { SceneProblem } from "../../scene/problem.ts";
import type { ColumnConfig } from "./keys.ts";
import { tolerances } from "./resolution.ts";
import type { Setup } from "./setup.ts";

/** An accelerated run, with all times in days. */
export interface Outline {
  end: number;
  discard: number;
  /** Where the trend's intervals meet. */
  trend: number[];
  /** The widest spacing of resolved days. */
  dayGap: number;
  /** Where years are skipped too: the year, and the widest spacing of resolved years, in years. */
  years?: { length: number; gap: number };
}

/** Fewer cycles than this are not worth skipping through. */
const fewestCycles = 200;
const fewestDaysInYear = 64;
const fewestCyclesInTrend = 10;
/** Enough for the noise in a histogram of a few hundred bins to add up to well under 1 %. */
const histogramDraws = 1e6;
/** Left to itself, a run is accelerated if it would take this many node-steps, and that cuts them by this much. */
const [longRun, worthwhile] = [1e9, 10];

/** Days that are run, of which each is run twice. The 140 are those of the start, where the gaps grow. */
export function resolvedDays({ end, dayGap, years }: Outline): number {
  return 2 * (years ? (years.length / dayGap) * (140 + end / years.length / years.gap) : 140 + end / dayGap);
}

/** Roughly how many resolved days count in the statistics. */
function countedDays({ end, discard, dayGap, years }: Outline): number {
  const unskipped = (end - discard) / dayGap;
  return years ? Math.min(unskipped, Math.max(unskipped / years.gap, (20 * years.length) / dayGap)) : unskipped;
}

/** How often a histogram samples each step. A run that counts few steps needs several from each. */
export function drawsFor({ span, pace }: Setup, outline: Outline | undefined): number {
  const steps = outline ? countedDays(outline) * pace.stepsPerDay : (span.duration - span.discard) / pace.step;
  return Math.min(32, Math.ceil(histogramDraws / steps));
}

/** A cubic's prediction errs by (2π / visits)³ of a wave's amplitude. */
function visitsPerWave(amplitude: number, tolerance: number): number {
  return 8 * Math.ceil(Math.max(24, 2 * Math.PI * Math.cbrt(amplitude / (0.3 * tolerance))) / 8);
}

/** Roughly how far the seasons move a site's temperature, K. */
function seasonalSwing({ site }: ColumnConfig, { drive }: Setup, eccentricity: number, obliquity: number): number {
  const [tilt, latitude] = [obliquity * degree, Math.min(Math.abs(site.latitude) + site.slope, 89) * degree];
  return drive.hot * (eccentricity / 2 + Math.min(0.5, (tilt * (Math.tan(latitude) + tilt / 2)) / 4));
}

/** How many visits follow the year, and the quickest of the slower changes. */
function visitsFor(config: ColumnConfig, setup: Setup): { year: number; cycle: number } {
  const { body, site, numerics, accuracy } = config;
  const { scales } = setup.drive;
  const tolerance = tolerances[accuracy];
  const [e, tilt] = ["eccentricity", "obliquity"].map((it) => scales.get(`body.orbit.${it}`) ?? { least: 0, most: 0 });
  const widestTilt = body?.declination ? 0 : Math.min(tilt.most, 90);
  const seasons = seasonalSwing(config, setup, e.most, widestTilt);
  // A polar night gives the seasons corners, and an eccentric orbit hurries through perihelion.
  const hasPolarNight = widestTilt > 0 && Math.abs(site.latitude) + site.slope + widestTilt > 85;
  const year = visitsPerWave((seasons * (hasPolarNight ? 8 : 1)) / (1 - e.most) ** 4.5, tolerance);
  const onlyEccentricityVaries = [...scales].every(
    ([key, it]) => it.least === it.most || key === "body.orbit.eccentricity",
  );
  const slowSwing = onlyEccentricityVaries
    ? seasonalSwing(config, setup, (e.most - e.least) / 2, 0)
    : Math.max(10, seasons);
  return {
    year: numerics.visitsPerYear ?? year,
    cycle: numerics.visitsPerCycle ?? visitsPerWave(slowSwing, tolerance),
  };
}

/** The outline, or the reason why there can be none. */
function outlineOf(config: ColumnConfig, setup: Setup, refinement: number): Outline | string {
  const { span, drive } = setup;
  const { day } = span;
  if (span.periodic) return "a periodic state is found directly";
  if (config.body?.frost) return "it does not carry frost across the days that it skips";
  if (!day || config.sun) return "there is no daily cycle to skip";
  if (span.times.length > 0) return "it resolves no given instant: use output.trendInterval in place of times";
  const outline = { end: span.duration / day, discard: span.discard / day, trend: span.trend.map((it) => it / day) };
  const trendInterval = (config.output.trendInterval ?? Infinity) / day;
  if (outline.end < fewestCycles || trendInterval < fewestCyclesInTrend)
    return "the run, or its trendInterval, spans too few days";

  const quickest = Math.min(span.duration / 2, ...[...drive.scales.values()].map((it) => it.period)) / day;
  const visits = visitsFor(config, setup);
  const slowGap = quickest / visits.cycle / refinement;
  const orbit =
    config.body?.orbit && ["eccentricity", "obliquity"].some((it) => drive.scales.get(`body.orbit.${it}`)?.most);
  const year = orbit && span.year ? span.year / day : Infinity;
  if (year < fewestDaysInYear) return `the year has fewer than ${fewestDaysInYear} days, so the two do not separate`;
  const dayGap = Math.min(slowGap, year / visits.year / refinement);
  const skipsYears =
    slowGap >= 2 * year && outline.end >= fewestCycles * year && trendInterval >= fewestCyclesInTrend * year;
  if (skipsYears)
    return { ...outline, dayGap: Math.max(dayGap, 1), years: { length: year, gap: Math.floor(slowGap / year) } };
  return dayGap < 3 ? "the forcing changes within too few days" : { ...outline, dayGap };
}

/** Undefined for a run that takes every step. */
export function chooseLongRun(config: ColumnConfig, setup: Setup, refinement: number): Outline | undefined {
  const asked = config.numerics.longRun;
  const nodeSteps = (setup.span.duration / setup.pace.step / refinement ** 2) * setup.nodes.length;
  if (asked === "direct" || (!asked && nodeSteps < longRun)) return undefined;
  const outline = outlineOf(config, setup, refinement);
  if (typeof outline !== "string")
    return asked || outline.end * refinement > worthwhile * resolvedDays(outline) ? outline : undefined;
  if (asked)
    throw new SceneProblem("numerics.longRun", `is accelerated, which does not apply: ${outline}. Use direct.`);
  return undefined;
}
