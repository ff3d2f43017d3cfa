/** The ladder and the verdict, on sequences whose true error is known. */
import { expect, test } from "vitest";
import { Comparison, largestGap } from "../../src/accuracy/comparison.ts";
import { audit, climb } from "../../src/accuracy/ladder.ts";
import { judge, statuses } from "../../src/accuracy/verdict.ts";
import { range, seeded } from "../support/numbers.ts";

const tolerance = 1e-3;

/** The true answer is 0, and `errorAt` gives what each level finds. */
function walked(walk, errorAt, finest = 12) {
  const levels = [];
  const study = walk({
    gain: 4,
    tolerance,
    *run(level) {
      levels.push(level);
      return (yield level).value;
    },
    change: (coarse, fine) => largestGap([coarse], [fine]),
    allows: (level) => level <= finest,
  });
  let next = study.next();
  while (!next.done) next = study.next({ value: errorAt(next.value) });
  return { ...next.value, levels };
}

test.each(range(40))("sequence %d is accepted only within the tolerance, and its error is not understated", (seed) => {
  const random = seeded(seed + 1);
  const [size, gain] = [10 ** (-4 * random()), 1.6 + 6 * random()];
  const { rung, error, trusted } = walked(climb, (level) => size / gain ** level, 30);
  expect([trusted, error <= tolerance, error >= rung * (1 - 1e-9)]).toEqual([true, true, true]);
});

test("two wrong runs that agree are not accepted", () => {
  const found = [0.1, 0.1, 0.04, 0.04];
  expect(walked(climb, (level) => found[level] ?? 0.01 / 4 ** (level - 4)).rung).toBeLessThan(tolerance);
});

test("changes that do not shrink are not trusted, however small", () => {
  const { trusted, levels } = walked(climb, (level) => 1 - 4e-4 * level);
  expect([trusted, levels.length]).toEqual([false, 6]);
});

test("an exact scheme is accepted after three runs", () => {
  expect(walked(climb, () => 0)).toMatchObject({ trusted: true, error: 0, levels: [0, 1, 2] });
});

test("a NaN is never agreement", () => {
  expect(walked(climb, () => Number.NaN)).toMatchObject({ trusted: false, error: Infinity });
  const changeOf = (promise, coarse, fine) => new Comparison(promise).add(coarse, fine).change();
  expect(changeOf({}, [1, Number.NaN], [1, Number.NaN])).toBe(Infinity);
  expect(changeOf({ sparse: true }, [1, Number.NaN], [1, Number.NaN])).toBe(0);
  expect(changeOf({ sparse: true }, [1, 2], [1, Number.NaN])).toBe(Infinity);
});

test("an audit of a good run takes only coarser ones", () => {
  expect(walked(audit, (level) => 1e-4 / 4 ** level)).toMatchObject({ trusted: true, levels: [-2, -1, 0] });
});

test("an audit does not blame a good run for its coarser neighbours, and measures a bad one", () => {
  expect(walked(audit, (level) => (level < 0 ? 1 : 1e-4 / 4 ** level)).error).toBeLessThan(tolerance);
  const { error, rung } = walked(audit, (level) => 0.02 / 4 ** level);
  expect([rung, error > 0.02, error < 0.03]).toEqual([0.02, true, true]);
});

test.each([
  [{ trusted: true, error: 1e-4 }, "met", undefined],
  [{ trusted: true }, "met", undefined],
  [{ error: 1e-4 }, "unchecked", undefined],
  [{ trusted: true, doubt: "A pulse was not resolved." }, "unchecked", /pulse/],
  [{ trusted: true, error: 0.01 }, "missed", /error of about 0.01 of the range, above the 0.001/],
  [
    { trusted: true, balance: { of: "heat", imbalance: 0.1, allowed: 1e-3 } },
    "missed",
    /heat is out of balance by 0.1/,
  ],
  [{ trusted: true, balance: { of: "heat", imbalance: Number.NaN, allowed: 1e-3 } }, "missed", /out of balance/],
])("the evidence %j is %s", (evidence, word, warning) => {
  const verdict = judge({ promise: { tolerance, units: "1" } }, evidence);
  expect(verdict).toEqual({ status: statuses[word], warning: warning && expect.stringMatching(warning) });
});
