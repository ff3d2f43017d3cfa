/**
 * Chooses the step and the fineness of the grid from the accuracy. The constants come from the error terms of BDF2
 * and of the grid, and test/column/accuracy.test.ts holds them to an independent solver.
 */

import { stefanBoltzmann } from "../../constants.ts";
import { snapped } from "../../numerics/interpolation.ts";
import type { Accuracy } from "../../scene/fields.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import type { Drive, Swing } from "./drive.ts";
import type { ColumnConfig } from "./keys.ts";
import type { Span } from "./span.ts";
import { materialAt, type Scope, type Stratum } from "./strata.ts";

/** K */
export const tolerances: Record<Accuracy, number> = { draft: 2, standard: 0.3, fine: 0.05 };

export interface Pace {
  /** The nominal step, s. */
  step: number;
  /** 0 without a day. */
  stepsPerDay: number;
  /** After a jump: the first step, in nominal steps, and each later one as a share of the time since. */
  shortest: number;
  grading: number;
}

export interface Resolution {
  pace: Pace;
  /** Longer steps for the first cycles of a spin-up. */
  spinUpPace?: Pace;
  /** The spacing of nodes, as a share of the local length scale. */
  fineness: number;
  /** The grid resolves responses as quick as this, s. */
  quickest: number;
  warnings: string[];
}

const maxAutomaticStepsPerDay = 50_000;

/** The next of 1, 2, … 8, 10, 12, 14, 16, 20 …, so that similar members get the same number and share a batch. */
export function roundedUp(value: number): number {
  const unit = 2 ** Math.max(0, Math.floor(Math.log2(value)) - 2);
  return Math.max(1, Math.ceil(value / unit - 1e-9)) * unit;
}

/** The lowest thermal inertia at the top of any layer that a wave of this period reaches. */
function softestInertia(strata: Stratum[], period: number, scope: Scope): number {
  let softest = Infinity;
  let reach = Math.sqrt(period / Math.PI) / 2;
  for (const stratum of strata) {
    const { conductivity, capacity } = materialAt(stratum, stratum.top, scope);
    softest = Math.min(softest, Math.sqrt(conductivity * capacity));
    reach -= (stratum.bottom - stratum.top) * Math.sqrt(capacity / conductivity);
    if (reach < 0) break;
  }
  return softest;
}

/** How far a swing moves the surface, K, and the longest step that follows it. */
function demandOf(
  { period, amplitude, kind }: Swing,
  inertia: number,
  radiates: boolean,
  tolerance: number,
  order: number,
): { reach: number; step: number } {
  const frequency = (2 * Math.PI) / period;
  const conducted = amplitude / (inertia * Math.sqrt(frequency));
  const reach =
    kind === "temperature"
      ? amplitude
      : Math.min(conducted, radiates ? 0.7 * (amplitude / stefanBoltzmann) ** 0.25 : Infinity);
  // A smooth wave errs by its amplitude times (ωh)^order.
  const smooth = Math.min((0.5 * tolerance) / reach, 0.02) ** (1 / order) / frequency;
  if (kind === "temperature") return { reach, step: smooth };
  // A flux that sets in as a ramp, as at sunrise, warms the surface as t^1.5, and the first step errs by a share of that.
  const ramp = (((order === 2 ? 9 : 1) * tolerance * inertia) / (amplitude * frequency)) ** (2 / 3);
  return { reach, step: Math.min(smooth, Math.max(ramp, period / maxAutomaticStepsPerDay)) };
}

function automaticStep(longest: number, { day, duration }: Span, samplesPerDay: number): number {
  if (day === undefined) return duration / (100 * roundedUp(duration / longest / 100));
  return day / (samplesPerDay * roundedUp(day / Math.min(longest, day / 48) / samplesPerDay));
}

export function givenStep(
  { numerics }: { numerics: { step?: number; stepsPerDay?: number } },
  { day }: Span,
): number | undefined {
  if (numerics.stepsPerDay && numerics.step)
    throw new SceneProblem("numerics.step", "and numerics.stepsPerDay are both given. Keep one.");
  if (numerics.stepsPerDay && !day)
    throw new SceneProblem("numerics.stepsPerDay", "needs body.day. Give numerics.step instead.");
  if (numerics.step && day && numerics.step > day / 4)
    throw new SceneProblem("numerics.step", "is more than a quarter of the day. Shorten it.");
  return numerics.step ?? (numerics.stepsPerDay && day ? day / numerics.stepsPerDay : undefined);
}

export function chooseResolution(
  config: ColumnConfig,
  span: Span,
  drive: Drive,
  strata: Stratum[],
  scope: Scope,
  start: number,
  refinement: number,
): Resolution {
  const { numerics, accuracy, output } = config;
  const tolerance = tolerances[accuracy];
  const order = numerics.scheme === "backward-euler" ? 1 : 2;
  const radiates = drive.scales.get("surface.emissivity")?.most !== 0;
  const demands = drive.swings.map((swing) => {
    const inertias = [drive.cold, drive.hot].map((T) =>
      softestInertia(strata, swing.period, Object.assign(scope, { T })),
    );
    return demandOf(swing, Math.min(...inertias), radiates, tolerance, order);
  });
  // A start out of balance, or a curved steady profile, is taken to span 200 K, or its own temperature if that is more.
  const { radius, bottomTemperature, layers } = config.ground;
  const forgetsStart = span.periodic || (span.discard > 1000 * (span.day ?? Infinity) && start < 1.5 * drive.hot);
  const isPlain = forgetsStart && !radius && !bottomTemperature && layers.every((it) => !it.heating);
  const transient = isPlain ? 0 : Math.max(200, drive.hot, start);
  const relative = tolerance / Math.max(transient, 10, ...demands.map((it) => it.reach));
  const longest = Math.min(
    (span.duration * relative ** (1 / order)) / 8,
    Math.max(drive.finestRow, 1e-7 * span.duration),
    ...demands.map((it) => it.step),
  );
  const needed = automaticStep(longest, span, output.samplesPerDay);
  const step = givenStep(config, span) ?? needed;

  // The steps after a jump are refined and coarsened along with the rest.
  const firstOutput = span.times.find((it) => it > 0) ?? Infinity;
  const paceFor = (own: number): Pace => {
    const coarseness = Math.max(own / needed, 1 / refinement);
    const shortest = Math.min(1 / 2, 4 * relative * coarseness ** 2, (4 * relative * firstOutput) / own);
    const grading = Math.min(1, 3 * Math.sqrt(relative) * coarseness);
    return {
      step: own,
      stepsPerDay: snapped((span.day ?? 0) / own),
      shortest: 2 ** Math.floor(Math.log2(shortest)),
      grading: 2 ** (Math.floor(2 * Math.log2(grading)) / 2),
    };
  };
  const pace = paceFor(Math.min(step / refinement, (span.day ?? Infinity) / 4));
  const spinUpSteps = 4 * roundedUp(Math.max(48, pace.stepsPerDay / 16) / 4);
  const spinsUp = span.periodic && span.day && pace.stepsPerDay >= 3 * spinUpSteps;
  const key = numerics.step ? `numerics.step is ${show(step)} s` : `numerics.stepsPerDay is ${numerics.stepsPerDay}`;
  const remedy = numerics.step ? `${show(needed)} s` : Math.round((span.day ?? 0) / needed);
  return {
    pace,
    spinUpPace: spinsUp ? paceFor((span.day ?? 0) / spinUpSteps) : undefined,
    fineness: Math.min(0.25, 2.6 * Math.sqrt(relative)),
    quickest: Math.min(step, 4 * needed, firstOutput / 4),
    warnings:
      step > 1.5 * needed
        ? [`${key}, which may not meet ${accuracy} accuracy (${tolerance} K). Use ${remedy}, or check with --verify.`]
        : [],
  };
}
