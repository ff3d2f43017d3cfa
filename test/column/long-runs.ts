/** The comparison of an accelerated run with a direct one, which the tests and the validation command share. */
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { parseScene, solve } from "../../src/index.ts";

const europa = parse(readFileSync("scenes/europa-million-years.yaml", "utf8"));

const sweep = { "site.latitude": [0, 24, 48, 72], "surface.albedo": [0.4, 0.8] };

/** Eight sites of europa-million-years.yaml, in two forms. Both methods take the same steps on the same grid. */
export const cases = {
  plain: {
    ...europa,
    sweep,
  },
  "eclipses and 567/T": {
    ...europa,
    body: { ...europa.body, eclipse: "2.8 h" },
    ground: { ...europa.ground, layers: [{ conductivity: "0.0023 * 567 / T", volumetricHeatCapacity: 5.19e5 }] },
    sweep,
  },
};

export async function runLong(scene, longRun, options) {
  const result = await solve(await parseScene({ ...scene, numerics: { ...scene.numerics, longRun } }), options);
  if (result.failures.length > 0) throw new Error(JSON.stringify(result.failures));
  return result;
}

/** The mean distance in K that one histogram's contents must move to become the other's. */
function shiftBetween(accelerated, direct, row) {
  const { values } = direct.dimensions.temperature;
  let [carried, work] = [0, 0];
  for (let i = row * values.length; i < (row + 1) * values.length; i++) {
    carried += accelerated.variables.temperature_histogram.data[i] - direct.variables.temperature_histogram.data[i];
    work += Math.abs(carried) * (values[1] - values[0]);
  }
  return work;
}

/** The largest differences over members and depths: in K, and for a histogram the sum over its bins. */
export function differences(accelerated, direct) {
  const gaps = (name) =>
    Array.from(direct.variables[name]?.data ?? [], (it, i) => Math.abs(it - accelerated.variable(name).data[i]));
  const bins = direct.dimensions.temperature.values.length;
  const byBin = gaps("temperature_histogram");
  const totals = Array.from({ length: byBin.length / bins }, (_, i) =>
    byBin.slice(i * bins, (i + 1) * bins).reduce((a, b) => a + b),
  );
  // In a depth that keeps to a few bins, a millikelvin moves whole per cent across an edge. `shift` judges those.
  const isWide = (row) =>
    direct.variables.temperature_histogram.data.slice(row * bins, (row + 1) * bins).filter(Boolean).length > 3;
  return {
    mean: Math.max(...gaps("temperature_mean"), ...gaps("temperature_trend")),
    extremes: Math.max(...gaps("temperature_min"), ...gaps("temperature_max")),
    histogram: Math.max(...totals.filter((_, row) => isWide(row))),
    shift: Math.max(...totals.map((_, i) => shiftBetween(accelerated, direct, i))),
  };
}

export const limits = { mean: 0.05, extremes: 0.2, histogram: 0.02, shift: 0.05 };
