import { expect, test } from "vitest";
import { parseScene } from "../../src/library.ts";
import { expectRelative, expectSameAfterRestore, run } from "../ice/support.ts";
import { gpu, onCpuOnly, onEachDevice } from "../support/devices.ts";
import { expectWithin, range, seeded } from "../support/numbers.ts";

const molecules = gpu ? 20_000 : 100_000;
const moon = { radius: 1737e3, gravity: 1.62, day: 1e6 };
const inert = { molarMass: "18.015 g/mol" };
const spread = (T) => Math.sqrt((8.314462618 * T) / 0.018015);
const scene = (changes) => ({
  model: "exosphere",
  body: moon,
  species: inert,
  surface: { temperature: 300 },
  rotation: false,
  source: { molecules },
  output: { intervals: 4 },
  ...changes,
});
/** Within four standard errors of a count. */
const expectShare = (found, share, count = molecules) =>
  expectWithin(found, share, 4 * Math.sqrt((share * (1 - share)) / count));
const fates = ["remaining", "destroyed", "escaped", "trapped_north", "trapped_south"].map((it) => `fraction_${it}`);
const busy = scene({
  species: { ...inert, lifetime: 2e4, residence: 1 },
  surface: { temperature: "150 + 600 * max(0, cosd(latitude) * cosd(hourAngle))" },
  rotation: true,
  coldTraps: { north: 10, south: 5 },
  source: { molecules: 3001 },
  time: { duration: 2e5 },
});

onEachDevice((device) => {
  // On so large a globe, gravity is constant over a hop. Each molecule makes one.
  test.each([
    ["maxwell", 366.5, 170.9e3],
    ["armand", 575.8, 268.5e3],
  ])("%s launches have the mean time and range of their law", async (launch, time, distance) => {
    const changes = { body: { ...moon, radius: 1e10 }, launch, time: { duration: 1e-3 } };
    const found = await run(scene({ ...changes, source: { molecules: 10 * molecules } }), { device });
    expectRelative([found.hop_time_mean[0], found.hop_range_mean[0]], [time, distance], 0.01);
  });

  test("the share that escapes at the first launch is Jeans's", async () => {
    const body = { radius: 470e3, gravity: 0.284, day: 1e6 };
    const found = await run(scene({ body, time: { duration: 1e-3 } }), { device });
    const lambda = (body.radius * body.gravity) / spread(300) ** 2;
    expectShare(found.fraction_escaped[4], (1 + lambda) * Math.exp(-lambda));
  });

  test("in constant daylight, molecules decay with their lifetime at the body's distance", async () => {
    const changes = { body: { ...moon, radius: 1e8, distance: "2 AU" }, species: { ...inert, lifetime: 1000 } };
    const source = { molecules, latitude: 0, hourAngle: 0 };
    const found = await run(scene({ ...changes, source, time: { duration: 8000 } }), { device });
    for (const i of [1, 2, 4]) expectShare(found.fraction_remaining[i], Math.exp(-i / 2));
  });

  test("molecules leave cold ground at the rate of their residence time", async () => {
    const changes = { species: { ...inert, residence: 400 }, surface: { temperature: 150 }, time: { duration: 2e4 } };
    const body = { ...moon, radius: 10, gravity: 1e-6 };
    const found = await run(scene({ ...changes, body }), { device });
    for (const i of [1, 4]) expectShare(found.fraction_remaining[i], Math.exp(-(5000 * i) / (400 * 33.78)));
  });

  test("every molecule is accounted for at every time", async () => {
    const found = await run(busy, { device });
    const counts = fates.map((name) => found[name].map((it) => Math.round(it * 3001)));
    expect(range(5, (i) => counts.reduce((sum, it) => sum + it[i], 0))).toEqual(range(5, () => 3001));
    for (const count of counts) expect(count[4]).toBeGreaterThan(0);
  });

  test("a run carries on from a checkpoint", () =>
    expectSameAfterRestore({ ...busy, sweep: { seed: [1, 2] } }, device, 2));
});

/** Hops by integrating Newton's law in a frame that does not turn, until a cap or the end. */
function integratedFate({ radius, gravity, day }, T, caps, duration, random) {
  const gaussian = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  let r = [radius * Math.cos(0.5), 0, radius * Math.sin(0.5)];
  for (let t = 0; ; ) {
    const up = r.map((it) => it / Math.hypot(...r));
    const drawn = [gaussian(), gaussian(), gaussian()];
    const lift = Math.sqrt(-2 * Math.log(random())) - drawn.reduce((sum, it, i) => sum + it * up[i], 0);
    const ground = [-up[1], up[0], 0].map((it) => (2 * Math.PI * radius * it) / day);
    const v = drawn.map((it, i) => spread(T) * (it + lift * up[i]) + ground[i]);
    if (Math.hypot(...v) ** 2 >= 2 * gravity * radius) return "escaped";
    r = up.map((it) => radius * it);
    for (let distance = radius; distance >= radius && t < duration; ) {
      const h = 5 + (40 * (distance - radius)) / radius;
      for (const i of [0, 1, 2]) r[i] += (h / 2) * v[i];
      const pull = (h * gravity * radius ** 2) / Math.hypot(r[0], r[1], r[2]) ** 3;
      for (const i of [0, 1, 2]) v[i] -= pull * r[i];
      for (const i of [0, 1, 2]) r[i] += (h / 2) * v[i];
      distance = Math.hypot(r[0], r[1], r[2]);
      t += h;
    }
    if (t >= duration) return "remaining";
    const latitude = (Math.asin(r[2] / Math.hypot(...r)) * 180) / Math.PI;
    if (latitude > 90 - caps.north) return "trapped_north";
    if (latitude < caps.south - 90) return "trapped_south";
  }
}

onCpuOnly(() => {
  test("fates on a fast rotator agree with integrated trajectories", async () => {
    const [body, coldTraps, random] = [
      { radius: 470e3, gravity: 0.284, day: 2e4 },
      { north: 25, south: 35 },
      seeded(3),
    ];
    const source = { molecules, latitude: 90 / Math.PI };
    const changes = { body, coldTraps, source, surface: { temperature: 40 }, time: { duration: 2e4 } };
    const [found, still] = [await run(scene({ ...changes, rotation: true })), await run(scene(changes))];
    const oracle = range(3000, () => integratedFate(body, 40, coldTraps, 2e4, random));
    for (const fate of ["remaining", "escaped", "trapped_north", "trapped_south"])
      expectShare(oracle.filter((it) => it === fate).length / 3000, found[`fraction_${fate}`][4], 3000);
    expect(found.fraction_escaped[4]).toBeGreaterThan(2 * still.fraction_escaped[4]);
  });

  test("a seed fixes the result on any number of threads, and another seed changes it", async () => {
    const on = (threads, seed) => run({ ...busy, seed, source: { molecules: 2e4 } }, { device: "cpu", threads });
    const [{ result: _one, ...one }, { result: _two, ...two }, other] = [
      await on(1, 5),
      await on(2, 5),
      await on(1, 6),
    ];
    expect(two).toEqual(one);
    expect(other.hops_mean).not.toEqual(one.hops_mean);
  });

  test("on the Moon, water gathers before sunrise, and the traps catch it by their areas", async () => {
    const found = await run({ model: "exosphere", accuracy: "draft", body: "moon", time: { duration: "20 d" } });
    const equator = found.remaining_density.slice(17 * 48, 18 * 48);
    expectWithin(7.5 * (equator.indexOf(Math.max(...equator)) + 0.5), 270, 8);
    expectRelative(found.fraction_trapped_south.at(-1) / found.fraction_trapped_north.at(-1), (2.36 / 2.11) ** 2, 0.25);
  });

  test.each([
    [{ body: { day: 1e6 } }, /body.radius is missing/],
    [{ surface: { temperature: "300 * cosd(hourAngle)" } }, /surface.temperature is .* in places/],
    [{ surface: { albedo: 0.1 } }, /ground is missing/],
    [{ species: "watr" }, /Did you mean water/],
    [{ time: { duration: "1 Gyr" } }, /the limit is 1e9/],
  ])("refuses %j", async (changes, message) => {
    await expect(parseScene({ ...busy, ...changes })).rejects.toThrow(message);
  });
});
