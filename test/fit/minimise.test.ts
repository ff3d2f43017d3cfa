/** The minimiser and its statistics, on formulas whose answers are known. */
import { expect, test } from "vitest";
import { Evidence } from "../../src/fit/evidence.ts";
import { minimise } from "../../src/fit/minimise.ts";
import { uncertaintyOf } from "../../src/fit/uncertainty.ts";
import { chiSquare999, student975 } from "../../src/numerics/quantiles.ts";
import { expectWithin, gaussian, range, seeded } from "../support/numbers.ts";

function fitted(formula, xs, measured, bounds, sigma = undefined) {
  const evidence = new Evidence(
    [{ measured, sigmas: sigma && xs.map(() => sigma), units: "1", tolerance: 1e-5 }],
    bounds.length,
  );
  const valuesAt = (point) => point.map((it, j) => bounds[j][0] + it * (bounds[j][1] - bounds[j][0]));
  const inquiry = minimise(
    evidence,
    bounds.map(() => 0.5),
    63,
    3,
  );
  let state = inquiry.next();
  while (!state.done)
    state = inquiry.next(
      state.value.map((point) => {
        const answer = Float64Array.from(xs, (x) => formula(x, ...valuesAt(point)));
        return answer.every(Number.isFinite) ? answer : "no value";
      }),
    );
  const uncertainty = uncertaintyOf(evidence, state.value);
  expect(state.value[0].hasConverged).toBe(true);
  return {
    ...uncertainty,
    values: valuesAt(state.value[0].point),
    errors: uncertainty.errors.map((it, j) => it * (bounds[j][1] - bounds[j][0])),
  };
}

const ratios = (found, wanted) => found.map((it, j) => it / wanted[j]);
const noise = gaussian(seeded(4711));
const xs = range(40, (i) => i / 10);

test("NIST's certified values for Misra1a", () => {
  const x = [77.6, 114.9, 141.1, 190.8, 239.9, 289, 332.8, 378.4, 434.8, 477.3, 536.8, 593.1, 689.1, 760];
  const y = [10.07, 14.73, 17.94, 23.93, 29.61, 35.18, 40.02, 44.82, 50.76, 55.05, 61.01, 66.4, 75.47, 81.78];
  const { values, errors } = fitted((x, a, b) => a * (1 - Math.exp(-b * x)), x, y, [
    [50, 600],
    [1e-5, 2e-3],
  ]);
  expectWithin(ratios(values, [238.94212918, 5.5015643181e-4]), [1, 1], 1e-5);
  expectWithin(ratios(errors, [2.7070075241, 7.2668688436e-6]), [1, 1], 2e-3);
});

test("a straight line has the errors and the correlation of the textbook", () => {
  const found = fitted(
    (x, a, b) => a + b * x,
    xs,
    xs.map((x) => 1 + 2 * x + 0.1 * noise()),
    [
      [-9, 9],
      [-9, 9],
    ],
    0.1,
  );
  const [sum, squares] = [1, 2].map((power) => xs.reduce((total, x) => total + x ** power, 0));
  const determinant = xs.length * squares - sum ** 2;
  expectWithin(
    found.errors,
    [squares, xs.length].map((it) => 0.1 * Math.sqrt(it / determinant)),
    1e-8,
  );
  expectWithin(found.correlations[0][1], -sum / Math.sqrt(xs.length * squares), 1e-8);
  expect(found).toMatchObject({ verdicts: ["determined", "determined"], isPoor: false, widenings: [1] });
});

test.each([
  [
    "a product",
    (x, a, b, c) => a * b * x + c,
    [
      [0.5, 4],
      [0.5, 4],
      [-3, 3],
    ],
    ["undetermined", "undetermined", "determined"],
  ],
  [
    "an idle parameter",
    (x, a, _, c) => a * x + c,
    [
      [0, 4],
      [0, 4],
      [-3, 3],
    ],
    ["determined", "undetermined", "determined"],
  ],
  [
    "a bound in the way",
    (x, a, c) => a * x + c,
    [
      [0, 1.99],
      [-3, 3],
    ],
    ["on a bound", "determined"],
  ],
  [
    "a square",
    (x, a, c) => a * a * x + c,
    [
      [-2, 2],
      [-3, 3],
    ],
    ["ambiguous", "determined"],
  ],
  [
    "a model that fails in half the range",
    (x, a, c) => Math.sqrt(a) * x + c,
    [
      [-9, 9],
      [-3, 3],
    ],
    ["determined", "determined"],
  ],
])("%s is told as such", (_, formula, bounds, verdicts) => {
  expect(
    fitted(
      formula,
      xs,
      xs.map((x) => 1 + 2 * x + 0.01 * noise()),
      bounds,
    ).verdicts,
  ).toEqual(verdicts);
});

test("the search finds the right one of many minima", () => {
  const { values } = fitted(
    (x, rate) => Math.sin(rate * x),
    xs,
    xs.map((x) => Math.sin(17.3 * x) + 0.1 * noise()),
    [[0.5, 30]],
  );
  expectWithin(values[0], 17.3, 0.03);
});

test("errors widen where the noise is correlated, so that intervals still hold the truth", () => {
  const long = range(400);
  const hits = range(200, () => {
    let drift = noise();
    const measured = long.map(() => {
      drift = 0.8 * drift + 0.6 * noise();
      return drift;
    });
    const { values, errors, coverage } = fitted((_, level) => level, long, measured, [[-20, 20]]);
    return Math.abs(values[0]) < coverage * errors[0];
  });
  expectWithin(hits.filter(Boolean).length / 200, 0.95, 0.045);
});

test("quantiles agree with the tables", () => {
  expectWithin([1, 2, 3, 5, 30, Infinity].map(student975), [12.706, 4.303, 3.182, 2.571, 2.042, 1.96], 0.004);
  expectWithin(ratios([1, 10, 100].map(chiSquare999), [10.83, 29.59, 149.4]), [1, 1, 1], 0.035);
});
