/** Mistakes are refused with a place and a remedy, doubtful settings are warned of, and a failing member fails alone. */
import { expect, test } from "vitest";
import { parseScene, solve } from "../../src/index.ts";

const held = { xMin: { value: 1 }, xMax: { value: 0 } };
const base = {
  model: "transport",
  domain: { x: [0, 1] },
  velocity: 1,
  diffusivity: 0.1,
  boundaries: held,
  time: { duration: 1 },
};
const run = async (changes) => solve(await parseScene({ ...base, ...changes }), { device: "cpu", threads: 1 });

test.each([
  [{ domain: { x: [1, 0] } }, /^scene:\d+:\d+ {2}domain.x runs from 1 m to 0 m. Put the lower end first/],
  [{ diffusivity: -1 }, /diffusivity is -1 m2 s-1, but must be at least 0/],
  [{ velocity: "3 kg" }, /velocity/],
  [{ reaction: "-k * u" }, /reaction uses the unknown name k/],
  [{ source: "u2" }, /source uses u2, but there is no second field/],
  [{ initialValue: "log(x - 0.5)" }, /initialValue is not a finite number everywhere/],
  [{ boundaries: { xMin: { value: 1, flux: 0 } } }, /boundaries.xMin must have either value or flux/],
  [{ boundaries: { periodic: true, xMax: { value: 0 } } }, /boundaries.xMax is given, but the ends are periodic/],
  [{ boundaries: "periodc" }, /periodic/],
  [{ second: { boundaries: "periodic" } }, /second.boundaries must be periodic exactly when/],
  [{ output: { times: [0.5, 2] } }, /output.times.1 is 2 s, outside 0 to 1 s/],
  [{ output: { times: [0.5, 0.2] } }, /in rising order/],
  [{ output: { positions: [-1] } }, /output.positions.0 is -1 m, outside/],
  [{ output: { interval: 1e-9 } }, /output.interval fits 1e9 times/],
  [{ output: { interval: 1e-4, points: 1e5 } }, /Ask for fewer of either/],
  [{ numerics: { step: 0.1, steps: 10 } }, /Keep one of the two/],
  [{ numerics: { step: 1e-12 } }, /takes over 1e9 steps/],
  [{ numerics: { scheme: "nawas" } }, /Did you mean nawaz/],
  [
    { velocity: "u", numerics: { scheme: "dehghan-4" } },
    /velocity does not suit numerics.scheme dehghan-4, which needs a constant velocity. Use flux-limited/,
  ],
  [{ reaction: "u^2", numerics: { scheme: "exponential-compact" } }, /needs a reaction that is linear in u/],
  [{ diffusivity: 0, numerics: { scheme: "nawaz" } }, /needs a diffusivity above zero/],
  [{ boundaries: {}, numerics: { scheme: "compact-6-rk6" } }, /needs a value at both ends/],
  [
    { numerics: { scheme: "dehghan-2", cells: 100 } },
    /dehghan-2, which has no stable step of a useful length on 100 cells/,
  ],
])("%j is refused", (changes, message) => expect(parseScene({ ...base, ...changes })).rejects.toThrow(message));

// On 20 cells, with D = 0.1: h²/2D, 0.5 h/v, (12 (D/h²)² + (v/h)²)^-½, 2/k, and the measured 0.5 and 0.96 h²/D.
test.each([
  ["ftcs", {}, 0.0125, 1e-3],
  ["flux-limited", {}, 0.025, 1e-3],
  ["nawaz", {}, 1 / 140, 1e-3],
  ["nwaigwe", { reaction: "-50 * u" }, 0.04, 1e-3],
  ["compact-6-heun", { velocity: 0 }, 0.0125, 0.02],
  ["compact-6-rk6", { velocity: 0 }, 0.024, 0.02],
])(
  "%s refuses a step beyond its limit, names the limit, and is stable there",
  async (scheme, changes, limit, share) => {
    const withStep = (step) => run({ ...changes, numerics: { scheme, cells: 20, step }, time: { duration: 20 } });
    const { message } = await withStep(0.1).catch((error) => error);
    const stated = Number(
      /numerics.step is 0.1 s, but on 20 cells \S+ is stable only up to (\S+) s. Shorten the step/.exec(message)[1],
    );
    expect(Math.abs(stated / limit - 1)).toBeLessThan(share);
    const { data } = (await withStep(0.97 * stated)).select("value", { time: 10 });
    expect(Math.max(...data.map(Math.abs))).toBeLessThan(1.01);
  },
);

test("allowUnstable lets the instability grow, with a warning", async () => {
  const result = await run({ numerics: { scheme: "ftcs", cells: 20, step: 0.014, allowUnstable: true } });
  expect(result.warnings).toEqual([expect.stringMatching(/stable only up to 0.0125 s. The result may be meaningless/)]);
  expect(Math.max(...result.variable("value").data)).toBeGreaterThan(100);
});

test.each([
  [
    "nwaigwe",
    "The cell Péclet number is 12.5, and above 2 nwaigwe overshoots at steep fronts. Use numerics.cells of 250 or more, or the flux-limited scheme.",
  ],
  ["compact-6-rk6", expect.stringMatching(/above 10 compact-6-rk6 has growing modes.*numerics.cells of 50 or more/)],
  ["flux-limited", undefined],
])("the cell Péclet number that %s bears", async (scheme, warning) => {
  const { warnings } = await run({
    diffusivity: 0.002,
    time: { duration: 0.1 },
    numerics: { scheme, cells: 40, step: 0.005 },
  });
  expect(warnings).toEqual([...(warning ? [warning] : []), expect.stringMatching(/too coarse at 40 cells/)]);
});

test.each(["flux-limited", "nwaigwe", "ftcs", "compact-6-heun"])(
  "under %s a diffusivity that turns negative stops its member alone",
  async (scheme) => {
    const { failures, variables } = await run({
      velocity: 0,
      diffusivity: "0.1 * (1 - t * x / end)",
      sweep: { "parameters.end": [0.5, 2] },
      numerics: { scheme, cells: 20, step: 0.005 },
    });
    expect(failures).toEqual([
      {
        member: 0,
        label: "parameters.end = 0.5",
        reason: expect.stringMatching(/^diffusivity is negative at x = (1|0.975) m, t = 0.5[01]?\d? s/),
      },
    ]);
    expect(Array.from(variables.status.data)).toEqual([1, 0]);
    expect(variables.value.data.slice(variables.value.data.length / 2).every(Number.isFinite)).toBe(true);
  },
);

test("a diffusivity that u itself drives negative is found when the numerics are chosen", async () => {
  const { failures } = await run({ velocity: 0, diffusivity: "1 - u", source: 2, boundaries: {} });
  expect(failures[0].reason).toMatch(/^diffusivity is negative at x = \S+ m, t = 0.50\d* s/);
});

test("a solution that blows up is a failure, and says when", async () => {
  const { failures } = await run({ velocity: 0, reaction: "u^2", initialValue: 2, boundaries: "periodic" });
  expect(failures[0].reason).toMatch(/^u has diverged at x = 0 m, t = 0.5\d* s/);
});

test("a velocity that outgrows a given step is a failure, and a chosen step is shortened", async () => {
  const growing = { velocity: "u", source: 3, boundaries: "periodic", initialValue: "0.01 * sin(2 * pi * x)" };
  expect((await run({ ...growing, numerics: { cells: 50, step: 0.01 } })).failures[0].reason).toMatch(
    /^velocity has outgrown the step at x = \S+ m, t = 0.5\d* s/,
  );
  const result = await run(growing);
  expect([result.failures, result.warnings]).toEqual([[], []]);
  expect(result.variable("total").data.at(-1)).toBeCloseTo(3, 4);
});

test("a step that holds the accuracy back is warned of", async () => {
  const { warnings } = await run({ diffusivity: 1e-3, time: { duration: 0.5 }, numerics: { step: 0.004 } });
  expect(warnings).toEqual([
    expect.stringMatching(/^Refinement stopped at 100 cells.*above the 0.001 asked for.*Shorten the step/),
  ]);
});
