/** Compares the mean desorption at the surface with the mean sublimation that ice would have at depth. */

import type { Evidence } from "../../contract/model.ts";
import { outputOf } from "../../contract/output.ts";
import type { Device } from "../../device/device.ts";
import { interpolate } from "../../numerics/interpolation.ts";
import { coverageAt, sublimationRate } from "../../planet/adsorption.ts";
import type { Job } from "../../run/job.ts";
import { survey } from "../../solvers/column/survey.ts";
import { cycleOf } from "../../solvers/ice/cycle.ts";
import { imbalanceOf, mean, periodicFilm } from "./film.ts";
import type { PumpPlan } from "./plan.ts";

/** Where the saturation first reaches 1, or NaN. */
function iceDepth(depths: number[], saturation: number[]): number {
  const first = saturation.findIndex((it) => it >= 1);
  if (first <= 0) return depths[first] ?? Number.NaN;
  return interpolate(saturation.slice(first - 1, first + 1).map(Math.log), depths.slice(first - 1, first + 1), 0);
}

function findingsOf({ config, column, steps, tolerance }: PumpPlan, temperatures: Float64Array) {
  const { depths, intervals } = config.output;
  const { duration, times } = column.setup.span;
  const temperature = cycleOf(column, temperatures);
  const rates = (length: number, depth: number) =>
    Float64Array.from({ length }, (_, i) => sublimationRate(temperature(((i + 1) * duration) / length, depth)));

  const film = periodicFilm(rates(steps, depths.length), config.water, duration);
  const desorption = config.water.desorption ?? film.desorption;
  const sublimation = depths.map((z, i) => mean(rates(z === 0 ? steps : times.length - 1, i)));
  const saturation = sublimation.map((it) => desorption / it);
  const coverageAtEnd = (interval: number) =>
    film.coverage[(Math.round((interval * steps) / intervals) + steps - 1) % steps];
  const values = {
    surface_coverage: Array.from({ length: intervals + 1 }, (_, i) => coverageAtEnd(i)),
    surface_coverage_mean: mean(film.coverage),
    surface_coverage_max: film.coverage.reduce((a, b) => Math.max(a, b)),
    desorption_mean: desorption,
    sublimation_mean: sublimation,
    ice_pumped: Number(saturation.some((it) => it >= 1)),
    ice_table_depth: iceDepth(depths, saturation),
    adsorbate_coverage: saturation.map((it) => (it < 1 ? coverageAt(it) : Number.NaN)),
  };
  const evidence: Evidence = {
    balance: {
      of: "matter",
      imbalance: imbalanceOf(film, config.water),
      allowed: tolerance / 10,
      remedy: "Raise accuracy.",
    },
  };
  return { values, evidence };
}

/** One spin-up is all the work, so there is nothing to remember. */
export function jobOf(plans: PumpPlan[], device: Device): Job {
  const members: Parameters<typeof outputOf>[0] = [];
  const evidence: Evidence[] = [];
  return {
    memory: {},
    failures: new Map(),
    async *work() {
      const columns = plans.map((it) => it.column);
      for (const [i, finding] of (yield* survey(columns, device, [0, 0.7])).entries()) {
        const found =
          typeof finding === "string" ? { values: finding, evidence: {} } : findingsOf(plans[i], finding.temperature);
        members.push(found.values);
        evidence.push(found.evidence);
        yield 0.7 + (0.3 * i) / plans.length;
      }
    },
    collect: () => ({ ...outputOf(members), evidence }),
  };
}
