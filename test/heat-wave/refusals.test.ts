/** Mistakes are refused with a place and a remedy, and a member whose conductivity gives out fails alone. */
import { expect, test } from "vitest";
import { parseScene, solve } from "../../src/index.ts";
import { unitSlab } from "./scenes.ts";

const base = { ...unitSlab, law: "fourier", time: { duration: 1 } };

test.each([
  [{ law: "cattaneo" }, /law.relaxationTime is missing, and the cattaneo law needs it/],
  [{ law: "fourir" }, /Did you mean fourier/],
  [{ law: { type: "fourier", relaxationTime: 1 } }, /law.relaxationTime is not used by the fourier law/],
  [
    { law: { type: "multi-term", terms: [{ order: 1.5, coefficient: 1 }] } },
    /law.terms.0.order is 1.5, but must be from 0 to 1/,
  ],
  [{ law: { type: "power-type", relaxationTime: 0 } }, /leaves every term of the law zero/],
  [{ law: { type: "power-type", relaxationTime: 1 }, initialFlux: 1 }, /a fractional law starts from rest/],
  [{ conductivity: -1 }, /conductivity is -1 W m-1 K-1, but must be above 0/],
  [{ density: 1 }, /Keep either it or those two/],
  [{ volumetricHeatCapacity: undefined, density: 1 }, /is missing. Give it, or both density and specificHeat/],
  [{ volumetricHeatCapacity: "0.5 - x" }, /volumetricHeatCapacity falls to -0.5 within the domain/],
  [{ boundaries: { xMax: {} } }, /boundaries.xMax must have either temperature or flux/],
  [{ numerics: { scheme: "forward-euler", cells: 10, step: 0.01 } }, /forward-euler is stable only up to 0.005 s/],
  [{ numerics: { scheme: "leapfrog" } }, /leapfrog, which has no stable step/],
])("%j is refused", (changes, message) => expect(parseScene({ ...base, ...changes })).rejects.toThrow(message));

// The slab warms evenly, so its conductivity reaches zero at t = 1 / heating.
test.each([
  {},
  { scheme: "backward-euler", cells: 10, step: 0.001 },
  { scheme: "forward-euler", cells: 10, step: 0.001 },
])("a conductivity that falls to zero stops its member alone, with %j", async (numerics) => {
  const scene = await parseScene({ ...base, conductivity: "1 - T", sweep: { heating: [0.5, 2.5] }, numerics });
  const result = await solve(scene, { device: "cpu", threads: 1 });
  expect(result.failures.map((it) => it.member)).toEqual([1]);
  const time = Number(/^conductivity is zero or negative at x = \S+ m, t = (\S+) s/.exec(result.failures[0].reason)[1]);
  expect(time).toBeCloseTo(0.4, 2);
  expect(result.select("mean_temperature", { heating: 0 }).data.at(-1)).toBeCloseTo(0.5, 4);
});
