/** The expanding mesh against the tables of Gavaghan (1998), parts 2 and 3. */
import { expect, test } from "vitest";
import { expectWithin } from "../support/numbers.ts";
import { diskLimit, diskStep, diskSweep, expectRelative, run, solveScene, times } from "./support.ts";

const mesh = "expanding";
const uniform = (spacing, keys) => ({ mesh, spacing, expansion: 1, ...keys });
const psi = (currents) => times(1 / diskLimit, currents);
const stepped = async (tau, numerics) => psi((await run({ ...diskStep([tau]), numerics })).current)[0];
const reversible = (p) => diskSweep([10, -10], p, { K: 1e5 });

test("A2 step", async () => {
  const { current } = await run({
    ...diskStep([0.01, 0.04, 0.09, 0.25, 0.64, 1, 1.21, 2.25, 4, 6.76, 25, 100]),
    numerics: { mesh },
  });
  expectWithin(
    psi(current),
    [9.653, 5.232, 3.765, 2.603, 1.964, 1.758, 1.684, 1.492, 1.364, 1.278, 1.143, 1.072],
    0.0015,
  );
});

test.each([
  [0.09, 0.1, 3.494],
  [0.09, 0.05, 3.501],
  [0.09, 0.025, 3.555],
  [1.21, 0.1, 1.425],
  [1.21, 0.05, 1.498],
])("A3 uniform mesh, converged in time: τ = %d, h = %d", async (tau, spacing, expected) => {
  expectWithin(await stepped(tau, uniform(spacing, { steps: tau < 1 ? 4000 : 1000 })), expected, 0.001);
});

test.each([
  ["backward-euler", [3.56, 3.527, 3.51]],
  ["firm", [3.535, 3.514, 3.504]],
])("A3 %s with banded LU", async (scheme, expected) => {
  const found = await Promise.all([20, 40, 80].map((steps) => stepped(0.09, uniform(0.1, { scheme, steps }))));
  expectWithin(found, expected, 0.001);
});

test("A3 sweep peaks on uniform meshes", async () => {
  const found = await run({
    ...reversible(6),
    numerics: uniform(0.1, { steps: 1000 }),
    sweep: { "numerics.spacing": [0.1, 0.05, 0.025] },
  });
  expectWithin(psi(found.peak_current), [2.404, 2.514, 2.585], 0.001);
});

test.each([
  [6, [2.751, 2.753, 2.754, 2.753, 2.752], 0.001],
  [1, [1.1836, 1.1873, 1.189, 1.1896, 1.1896], 0.0002],
])("A4 peak against the number of steps, p = %d", async (p, expected, tolerance) => {
  const found = await run({
    ...reversible(p),
    numerics: { mesh },
    sweep: { "numerics.steps": [250, 500, 1000, 2000, 4000] },
  });
  expectWithin(psi(found.peak_current), expected, tolerance);
});

test("A5 published ADI peaks", async () => {
  const members = [0.1, 1, 2, 3, 4, 6, 8, 10].map(reversible);
  const found = await run({ ...members[0], members, numerics: { mesh } });
  expectWithin(psi(found.peak_current), [1.014, 1.189, 1.452, 1.757, 2.08, 2.753, 3.44, 4.132], 0.0015);
});

test("the mesh has the published size", async () => {
  const { attributes } = await solveScene({ ...reversible(0.1), numerics: { mesh, steps: 2 } });
  expect(attributes.numerics).toContain("intervals in r 131, intervals in z 83");
});

test("A8 with two fields, for unequal diffusivities", async () => {
  const found = await run({ ...diskSweep([15, -15], 10, { d: 4 }), numerics: { mesh } });
  expectRelative(psi(found.peak_current), 4.1711, 2.5e-3);
});

test("FIRM follows a quasi-reversible sweep as ADI does", async () => {
  const on = (scheme, steps) =>
    run({ ...diskSweep([10, -10], 10, { K: 5 }), numerics: { mesh, spacing: 0.02, expansion: 1.4, scheme, steps } });
  const [firm, adi] = [await on("firm", 200), await on("adi", 4000)];
  expectRelative(firm.current, adi.current, 5e-4, adi.peak_current[0]);
});
