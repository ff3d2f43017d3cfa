import { expect, test } from "vitest";
import { openDevice, parseScene, solve } from "../../src/index.ts";
import { cpu } from "../support/devices.ts";
import { shipped, solved } from "../support/scenes.ts";

/** Members that part ways everywhere: sunrises, eclipses, orbits, grounds and the cycles that they need. */
const varied = shipped("moon-slopes", {
  body: { day: "20 d", declination: 12, eclipse: "5 h" },
  surface: { albedo: "0.1 + 0.2 * (incidence / 90)^2", emissivity: 0.95 },
  numerics: { nodes: 24, stepsPerDay: 192 },
  sweep: {
    "body.declination": [12, -3],
    "site.latitude": [-80, -20, 10, 60, 89],
    "site.slope": [0, 14, 33],
    "ground.layers.0.thermalInertia": [30, 400],
  },
});
const regolith = shipped("moon-regolith", { time: { days: 2 }, numerics: { nodes: 20, stepsPerDay: 300 } });

const withLimits = (device, limits) =>
  new Proxy(device, {
    get: (it, key) => (key === "limits" ? { ...it.limits, ...limits } : (it[key]?.bind?.(it) ?? it[key])),
  });

test.each(["f32", "f64"])(
  "a member's bits do not depend on its batch, the dispatches or the threads, in %s",
  async (precision) => {
    const [one, three] = await Promise.all([1, 3].map((threads) => openDevice({ device: "cpu", precision, threads })));
    const whole = await solved(varied, one);
    expect((await solved(varied, three)).variables).toEqual(whole.variables);
    expect((await solved(varied, withLimits(three, { problems: 7, updates: 3e4, iterations: 2e4 }))).variables).toEqual(
      whole.variables,
    );
    const alone = await solved(
      {
        ...varied,
        sweep: {
          "body.declination": [-3],
          "site.latitude": [60],
          "site.slope": [33],
          "ground.layers.0.thermalInertia": [30],
        },
      },
      one,
    );
    const position = { body_declination: 1, site_latitude: 3, site_slope: 2, ground_layers_0_thermalInertia: 0 };
    for (const name of Object.keys(whole.variables))
      expect(alone.variable(name).data).toEqual(whole.select(name, position).data);
    await Promise.all([one.close(), three.close()]);
  },
);

test.each([
  ["periodic", { ...varied, sweep: { "site.latitude": [-80, 10, 60] } }],
  ["timed", regolith],
])("a %s batch that is saved and restored at every turn gives the same bits", async (_, data) => {
  const scene = await parseScene(data);
  const device = withLimits(cpu.f32, { updates: 5e4 });
  const start = () => scene.model.start(scene.samples, device);
  const steady = await start();
  while ((await steady.advance()) < 1);
  let batch = await start();
  let turns = 0;
  for (; (await batch.advance()) < 1; turns++) {
    const state = await batch.save();
    batch.release();
    batch = await start();
    batch.restore(state);
  }
  expect(turns).toBeGreaterThan(5);
  expect(await batch.collect()).toEqual(await steady.collect());
});

test("a timed run and each of its audits are read back once, however many dispatches they take", async () => {
  const wordsRead = async (updates) => {
    const lengths = [];
    const read = async (...args) => lengths[lengths.push(await cpu.f32.read(...args)) - 1];
    await solved(
      regolith,
      new Proxy(withLimits(cpu.f32, { updates }), { get: (it, key) => (key === "read" ? read : it[key]) }),
    );
    // Members are padded to 16.
    return lengths.map((it) => it.length / 16).sort();
  };
  const many = await wordsRead(5e4);
  expect(many).toEqual(await wordsRead(1e12));
  // Each has 48 samples, and the state that its tallies and its heat balance need.
  expect(many.filter((it) => it === 48)).toHaveLength(many.length / 2);
});

test("progress rises to 1, and a signal stops the run", async () => {
  const scene = await parseScene(varied);
  const fractions = [];
  await solve(scene, { device: cpu.f32, onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect([fractions[0], fractions.at(-1), fractions.length > 10]).toEqual([0, 1, true]);

  const stop = new AbortController();
  const run = solve(scene, {
    device: "cpu",
    signal: stop.signal,
    onProgress: ({ fraction }) => fraction > 0 && stop.abort(),
  });
  await expect(run).rejects.toMatchObject({ name: "AbortError" });
});

test.each([
  [
    "does not converge",
    { numerics: { maxCycles: 1 }, sweep: { "numerics.tolerance": [1e3, 1e-3] } },
    /no periodic state was found in 1 cycles/,
  ],
  [
    "diverges",
    {
      "ground.layers": [{ thermalInertia: 55, volumetricHeatCapacity: 9e5, heating: "gain * T" }],
      parameters: { gain: 0 },
      sweep: { "parameters.gain": [0, 30] },
      time: { days: 3 },
    },
    /diverged/,
  ],
  [
    "loses its conductivity",
    {
      "ground.layers": [{ conductivity: "0.004 - fall * T", volumetricHeatCapacity: 9e5 }],
      parameters: { fall: 0 },
      sweep: { "parameters.fall": [0, 1.2e-5] },
      time: { days: 1 },
    },
    /not positive at z = 0 m and T = 33\d/,
  ],
])(
  "a member that %s is named and flagged, and the others are kept",
  async (_, { "ground.layers": layers, ...changes }, reason) => {
    const data = shipped("moon-slopes", changes);
    const result = await solve(
      await parseScene({ ...data, ground: { ...data.ground, layers: layers ?? data.ground.layers } }),
      { device: cpu.f32 },
    );
    expect(result.failures).toEqual([
      {
        member: 1,
        label: expect.stringContaining(Object.keys(changes.sweep)[0]),
        reason: expect.stringMatching(reason),
      },
    ]);
    expect([...result.variable("status").data]).toEqual([0, 1]);
    const { data: means } = result.select("temperature_mean", { depth: 0 });
    expect([means[0] > 200, means[1]]).toEqual([true, Number.NaN]);
  },
);

test("verification reports the change at doubled resolution, and warns when it passes the accuracy", async () => {
  const verified = async (numerics) =>
    solve(await parseScene(shipped("europa-bilayer", { numerics })), { device: cpu.f32, verify: true });
  const [chosen, coarse] = [await verified({}), await verified({ nodes: 8, stepsPerDay: 48 })];
  expect(chosen.attributes.verification).toMatch(
    /^2 members at doubled resolution; largest changes: surface_temperature 0\.0\d+ K/,
  );
  expect(chosen.warnings).toEqual([]);
  expect(coarse.warnings).toContainEqual(
    expect.stringMatching(/surface_temperature moves by [\d.]+ K, more than the 0.3 K/),
  );
});
