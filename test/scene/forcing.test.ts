/** A forcing's bounds, breaks, means and features, against closed forms and brute force. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { call, evaluate, number } from "../../src/scene/expression/expression.ts";
import { functions } from "../../src/scene/expression/functions.ts";
import { parseExpression } from "../../src/scene/expression/parse.ts";
import { Forcing } from "../../src/scene/forcing/forcing.ts";
import { range } from "../support/numbers.ts";

const unit = [0, 1];
const year = 365 * 86_400;
const forcing = (text, scope = {}) => new Forcing(parseExpression(text), scope, ["x", "y", "z", "t"]);
const within = (from, to) => fc.integer({ min: 0, max: 1e6 }).map((it) => from + ((to - from) * it) / 1e6);
const decades = (from, to) => within(from, to).map((it) => 10 ** it);
const holds = (numRuns, ...rest) => fc.assert(fc.property(...rest), { seed: 7, numRuns });
const expectNear = (found, exact, share) => expect(Math.abs(found / exact - 1)).toBeLessThan(share);
const narrowest = ({ features }) => features.reduce((a, b) => (b.width < a.width ? b : a));

test.each(Object.keys(functions))("the bounds of %s hold its values, and admit its jumps", (name) => {
  const names = ["x", "y", "z"].slice(0, functions[name].arity);
  const own = new Forcing(call(name, ...names.map((it) => ({ kind: "name", name: it }))), {}, names);
  const scale = name.endsWith("d") && name.length === 4 ? 60 : 1;
  const start = fc.oneof(within(-7, 7), fc.integer({ min: -3, max: 3 }));
  const span = fc.tuple(start, fc.oneof(fc.constant(0), decades(-2, 1))).map(([a, w]) => [scale * a, scale * (a + w)]);
  holds(150, span, span, span, (x, y, z) => {
    const { floor, ceiling } = own.glance({ x, y, z });
    for (let i = 0; i < 64; i++) {
      const at = ([a, b], k) => Math.min(a + ((b - a) * (k % 4)) / 3, b);
      const value = own.at({ x: at(x, i), y: at(y, i >> 2), z: at(z, i >> 4) });
      const slack = 1e-12 * (1 + Math.abs(value));
      if (value < floor - slack || value > ceiling + slack) throw new Error(`${value} outside ${floor}, ${ceiling}`);
    }
    const line = { x, y: [y[0], y[0]], z: [z[0], z[0]] };
    const seen = own.glance(line, "x");
    if (seen.mayJump || !Number.isFinite(seen.ceiling - seen.floor)) return;
    const values = range(201, (i) => own.at({ x: x[0] + ((x[1] - x[0]) * i) / 201, y: y[0], z: z[0] }));
    const rises = values.slice(1).map((it, i) => Math.abs(it - values[i]) || 0);
    if (name !== "^" && name !== "atan2")
      expect(Math.max(...rises)).toBeLessThanOrEqual(0.7 * (seen.ceiling - seen.floor));
  });
});

describe("a table", () => {
  const table = (times, values, period) => ({ kind: "series", file: "", reading: "table", times, values, period });
  const rows = fc.array(fc.tuple(fc.integer({ min: 0, max: 4 }), within(-5, 5)), { minLength: 1, maxLength: 12 });
  const tables = fc.tuple(rows, fc.boolean()).map(([rows, repeats]) => {
    const times = [2];
    for (const [i, [gap]] of rows.entries()) times.push(times[i] + (i ? gap : 1));
    const period = repeats ? times.at(-1) - 1 : undefined;
    const values = [1, ...rows.map((it) => it[1])];
    return repeats ? table([...times, 2 + period], [...values, 1], period) : table(times, values);
  });
  const quarters = fc.integer({ min: 1, max: 300 }).map((it) => it / 4);

  test("has exact means and bounds, alone and inside an expression", () =>
    holds(200, tables, quarters, quarters, (series, start, length) => {
      const box = { t: [start - 10, start - 10 + length] };
      // It is straight within each quarter, so the middles give its integral, and two points its square's.
      const at = (share) => range(4 * length, (i) => evaluate(series, { t: box.t[0] + (i + share) / 4 }));
      const mean = (values) => values.reduce((a, b) => a + b) / values.length;
      const own = new Forcing(series, {}, ["t"]);
      expect(own.mean(box).value).toBeCloseTo(mean(at(0.5)), 11);
      const squares = [-1, 1].flatMap((it) => at(0.5 + it / Math.sqrt(12))).map((it) => it * it);
      expect(new Forcing(call("^", series, number(2)), {}, ["t"]).mean(box).value).toBeCloseTo(mean(squares), 9);
      const { least, most } = own.bounds(box);
      const ends = [...at(1e-9), ...at(1 - 1e-9)];
      expect(least).toBeLessThan(Math.min(...ends) + 1e-7);
      expect(most).toBeGreaterThan(Math.max(...ends) - 1e-7);
      if (new Set(series.times).size === series.times.length)
        expect(most - least).toBeCloseTo(Math.max(...ends) - Math.min(...ends), 7);
    }));

  test("tells its jumps from its kinks in every period", () => {
    const own = new Forcing(table([0, 1, 1, 2, 4], [0, 0, 3, 3, 0], 4), {}, ["t"]);
    const { breaks } = own.survey("t", { t: [4000.5, 4005.5] });
    expect(breaks.map((it) => it.at)).toEqual([4001, 4002, 4004, 4005]);
    expect(breaks.map((it) => Math.round(it.jump))).toEqual([3, 0, 0, 3]);
    expect(own.mean({ t: [0, 4e9] }).value).toBe(1.5);
  });

  test("of many rows shows its cycle and its one spike", () => {
    const times = range(50_001, (i) => i);
    const values = times.map((t) => Math.sin((2 * Math.PI * t) / 5000) + (t === 31_234 ? 1 : 0));
    const { features } = new Forcing(table(times, values), {}, ["t"]).survey("t", { t: [0, 50_000] });
    const [spikes, cycles] = [features.filter((it) => it.width < 500), features.filter((it) => it.width >= 500)];
    expect(spikes.length).toBeGreaterThan(0);
    for (const { from, to } of spikes) expect([from > 31_000, to < 31_500]).toEqual([true, true]);
    expectNear(narrowest({ features: cycles }).width, 2500, 0.5);
  });
});

describe("along one variable", () => {
  test("a smooth pulse is found and integrated, on any background", () =>
    holds(40, within(0.1, 0.9), decades(-7, -2), decades(-3, 3), (c, w, a) => {
      const own = forcing("300 + sin(2*pi*t) + a * exp(-((t - c) / w)^2)", { a, c, w });
      const found = own.survey("t", { t: unit });
      const { from, to, width, height } = narrowest(found);
      expect([found.unresolved, from < c && c < to, to - from < 8 * w, height > a / 2]).toEqual([
        false,
        true,
        true,
        true,
      ]);
      expectNear(width, 1.67 * w, 0.4);
      expect(own.mean({ t: unit }).value - 300).toBeCloseTo(a * w * Math.sqrt(Math.PI), 6);
      expectNear(
        forcing("exp(-(t - c) * (t - c) / w^2)", { c, w }).mean({ t: unit }).value,
        w * Math.sqrt(Math.PI),
        1e-7,
      );
    }));

  test.each([
    "if(t >= c and t < c + 1, 5, 0)",
    "5 * (abs(t - c - 0.5) < 0.5)",
    "2.5 * (sign(t - c) - sign(t - c - 1))",
    "5 * (floor(t - c) == 0)",
    "5 * (not round(t - c - 0.5))",
    "5 * clamp(ceil(t - c), 0, 1) * (t < c + 1)",
  ])("a second in a year: %s", (text) =>
    holds(10, within(1, year - 2), (c) => {
      const own = forcing(text, { c });
      const found = own.survey("t", { t: [0, year] });
      const jumps = found.breaks.filter((it) => it.jump);
      expect(jumps.map((it) => it.jump)).toEqual([5, -5]);
      for (const [i, { at }] of jumps.entries()) expect(at).toBeCloseTo(c + i, 6);
      expectNear(narrowest(found).width, 1, 1e-6);
      expectNear(own.mean({ t: [0, year] }).value * year, 5, 1e-6);
    }),
  );

  test("a train of 3000 pulses", () => {
    const own = forcing("mod(t, 7) < 0.001");
    const { breaks, unresolved } = own.survey("t", { t: [0, 21_000] });
    expect([breaks.length, unresolved]).toEqual([5999, false]);
    expectNear(own.mean({ t: [0, 21_000] }).value, 0.001 / 7, 1e-7);
  });

  test.each([
    ["abs(t - 0.3) + min(t, 0.6)", [0.3, 0.6], [0, 0]],
    ["atan2(0.25 - t, -1)", [0.25], [-6]],
    ["if(t < 2, t, mod(t, 1e-9))", [], []],
  ])("the breaks of %s", (text, places, jumps) => {
    const { breaks } = forcing(text).survey("t", { t: unit });
    expect([breaks.map((it) => it.at), breaks.map((it) => Math.round(it.jump))]).toEqual([places, jumps]);
  });

  test.each(["sin(2*pi*t/86400)", "exp(sin(2*pi*t/86400)) * (1 + t/1e9)", "1 / (2 + cos(2*pi*t/86400))"])(
    "%s over a century is resolved, at about half a day",
    (text) => {
      const found = forcing(text).survey("t", { t: [0, 100 * year] });
      expect([found.unresolved, found.features.length < 100]).toEqual([false, true]);
      expectNear(narrowest(found).width, 35_000, 0.5);
    },
  );

  test("a variable that occurs several times raises no alarm", () => {
    const own = forcing("t * (1 - t) / (1 + t^2) + sqrt(1 + t - t^2)");
    const { features, unresolved } = own.survey("t", { t: unit });
    expect([unresolved, features.filter((it) => it.width < 0.3)]).toEqual([false, []]);
    expect(forcing("t * (1 - t)").bounds({ t: unit }).ceiling).toBeCloseTo(0.25, 4);
  });

  test("bounds that never close are reported", () => {
    const text = "exp(-(t^2 - 0.6 * t + 0.09) / 1e-14)";
    expect(forcing(text).survey("t", { t: unit }).unresolved).toBe(true);
  });
});

describe("among several variables", () => {
  const box = { x: unit, y: unit, z: unit, t: unit };
  const place = within(0.2, 0.8);

  test("a spot in three dimensions", () =>
    holds(6, place, place, place, decades(-5, -2), (a, b, c, w) => {
      const own = forcing("exp(-((x - a)^2 + (y - b)^2 + (z - c)^2) / w^2)", { a, b, c, w });
      for (const [along, centre] of Object.entries({ x: a, y: b, z: c })) {
        const { from, to, width } = narrowest(own.survey(along, box));
        expect([from < centre && centre < to, to - from < 6 * w]).toEqual([true, true]);
        expectNear(width, 1.67 * w, 0.4);
      }
      expectNear(own.mean(box).value, (w * Math.sqrt(Math.PI)) ** 3, 2e-3);
    }));

  test("a moving spot", () =>
    holds(6, place, decades(-5, -2), (b, w) => {
      const own = forcing("exp(-((x - 0.2 - 0.5*t)^2 + (y - b)^2 + z^2) / w^2)", { b, w });
      const [x, y, t] = ["x", "y", "t"].map((it) => narrowest(own.survey(it, box)));
      expect([x.from < 0.2, x.to > 0.7, x.to - x.from < 0.6, y.to - y.from < 6 * w]).toEqual([true, true, true, true]);
      expectNear(x.width, 1.67 * w, 0.4);
      expectNear(t.width, 3.3 * w, 0.4);
    }));

  test("a spot or a front is found however little or much it moves", () =>
    holds(30, place, decades(-7, -2), decades(-10, -1), fc.boolean(), (a, w, v, isSpot) => {
      const own = forcing(isSpot ? "exp(-((x - a - v*t) / w)^2)" : "tanh((x - a - v*t) / w)", { a, w, v });
      const { features } = own.survey("x", box);
      expect(features.some((it) => it.from < a + w && it.to > a - w && it.width < 5 * w)).toBe(true);
      expect(features.every((it) => it.from > a - 9 * w - v / 8 && it.to < a + 9 * w + 1.2 * v)).toBe(true);
    }));

  test("a spot on a slope, both inside another function", () => {
    const own = forcing("sqrt(1 + 9*x*y + exp(-((x - 0.31)^2 + (y - 0.17)^2) / 1e-8))");
    expectNear(narrowest(own.survey("x", box)).from, 0.31, 1e-3);
  });

  test("a disc", () =>
    holds(10, place, place, decades(-5, -1), (a, b, r) => {
      const own = forcing("(x - a)^2 + (y - b)^2 < r^2", { a, b, r });
      const { from, to, width } = narrowest(own.survey("x", box));
      expectNear(a - from, r, 0.07);
      expectNear(to - a, r, 0.07);
      expectNear(width, 1.3 * r, 0.6);
      expectNear(own.mean(box).value, Math.PI * r * r, 2e-3);
    }));

  test("a block has breaks that do not move, and an exact mean", () => {
    const own = forcing("if(0.2 < x < 0.2001 and y < 0.5, 3, 0)");
    expect(own.survey("x", box).breaks).toEqual([
      { at: 0.2, jump: 3 },
      { at: 0.2001, jump: -3 },
    ]);
    expectNear(own.mean(box).value, 1.5e-4, 1e-9);
  });

  test("an ordinary expression has no narrow feature", () => {
    const { features, unresolved } = forcing("x*(1-x)*y*(1-y) + sin(x*y + t) / (1 + x*z)").survey("x", box);
    expect([unresolved, features.filter((it) => it.width < 0.3)]).toEqual([false, []]);
  });
});

test("equal questions get the same answer", () => {
  const [first, second] = [{ w: 2, unused: 1 }, { w: 2 }].map((it) =>
    forcing("tanh(w * t)", it).survey("t", { t: [0, 9] }),
  );
  expect(second).toBe(first);
  expect(forcing("tanh(w * t)", { w: 3 }).survey("t", { t: [0, 9] })).not.toEqual(first);
});
