import { expect, test } from "vitest";
import { parseScene, solve } from "../../src/index.ts";
import { cpu, onCpuOnly, onEachDevice } from "../support/devices.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { shipped, solved, unauditedOnAdapters } from "../support/scenes.ts";
import { cases, differences, limits, runLong } from "./long-runs.ts";

const day = 3.55 * 86400;

/** A year of 80 days and an orbital cycle of 100 years, over a ground that relaxes in 10. */
function shortened(scene) {
  const year = 80.3 * day;
  return {
    ...scene,
    body: { ...scene.body, orbit: { ...scene.body.orbit, period: year } },
    parameters: { cycle: 100 * year },
    ground: { ...scene.ground, depth: 3 },
    time: { duration: 210.6 * year, discard: 30.4 * year },
    numerics: { nodes: 16, stepsPerDay: 16 },
    output: { ...scene.output, depths: [0, 0.056, 1, 3], samplesPerDay: 8, trendInterval: 45 * year },
  };
}

function expectAgreement(accelerated, direct, measures = ["mean", "extremes", "histogram", "shift"]) {
  const found = differences(accelerated, direct);
  for (const name of measures) expect(found[name], name).toBeLessThan(limits[name]);
  expectWithin(accelerated.variable("surface_temperature").data, direct.variable("surface_temperature").data, 0.1);
}

onEachDevice((device) => {
  const names = Object.keys(cases);
  test.each(device.kind === "cpu" ? names : names.slice(0, 1))(
    "accelerated follows direct through years and cycles: %s",
    async (name) => {
      const scene = shortened(cases[name]);
      const accelerated = await runLong(unauditedOnAdapters(scene, device), "accelerated", { device });
      expect(accelerated.attributes.numerics).toMatch(/years between visits 4/);
      expectAgreement(accelerated, await runLong(scene, "direct", { device: cpu.f64 }));
    },
  );

  test("a histogram gives the arcsine law of a sine wave, and a trend the means of a ramp", async () => {
    const scene = {
      model: "column",
      surface: { temperature: "200 + 10 * sin(2 * pi * t)" },
      ground: { depth: 1, bottomTemperature: "100 + t", layers: [{ conductivity: 1, diffusivity: 1 }] },
      time: { duration: 405, discard: 5 },
      numerics: { nodes: 5, step: 1 / 200 },
      output: { depths: [0, 1], histogram: { from: 190, to: 210, bins: 10 }, trendInterval: 100 },
    };
    const result = await solved(scene, device);
    const law = range(10, (bin) => (Math.asin((bin - 4) / 5) - Math.asin((bin - 5) / 5)) / Math.PI);
    expectWithin(result.select("temperature_histogram", { depth: 0 }).data, law, 0.001);
    expect(result.warnings).toContainEqual(expect.stringContaining("outside output.histogram"));
    expectWithin(result.dimensions.epoch.values, [55, 155, 255, 355], 0);
    expectWithin(result.select("temperature_trend", { depth: 1 }).data, [155, 255, 355, 455], 1e-3);
  });
});

onCpuOnly(() => {
  const plain = shortened(cases.plain);
  const device = cpu.f32;

  test.each([
    [
      "polar nights, a changing tilt, and slopes beside level ground",
      {
        body: { ...plain.body, orbit: { ...plain.body.orbit, obliquity: "20 + 3 * sin(2 * pi * t / cycle)" } },
        parameters: { cycle: 3 * plain.parameters.cycle },
        time: { ...plain.time, duration: 2 * plain.time.duration },
        site: { slope: 15, facing: 70 },
        sweep: { "site.latitude": [10, 80] },
        output: { ...plain.output, histogram: { from: 20, to: 160, bins: 140 } },
      },
    ],
    [
      "no seasons and a fading Sun, from the first day",
      {
        body: { day, distance: "7.8e11 * (1 + 1e-11 * t)" },
        time: { duration: 9000.3 * day },
        output: { ...plain.output, trendInterval: 1500 * day },
      },
    ],
    [
      "a held bottom and a short window at the end",
      {
        ground: { ...plain.ground, bottomTemperature: 120.2 },
        time: { duration: plain.time.duration, discard: 0.98 * plain.time.duration },
        output: { ...plain.output, trendInterval: undefined },
      },
    ],
  ])("accelerated follows direct with %s", async (_, changes) => {
    const scene = { ...plain, ...changes };
    // Some of these depths stay within a bin or two, where a few millikelvin move whole per cent across an edge.
    expectAgreement(await runLong(scene, "accelerated", { device }), await runLong(scene, "direct", { device }), [
      "mean",
      "extremes",
      "shift",
    ]);
  });

  test("a last visit that follows the day before stands for its own time and no more", async () => {
    const year = 80 * day;
    const scene = {
      ...plain,
      body: { ...plain.body, orbit: { ...plain.body.orbit, period: year } },
      surface: { temperature: 100 },
      ground: { ...plain.ground, initialTemperature: 100 },
      time: { duration: 210 * year + 30.9 * day, discard: 208 * year },
      numerics: { ...plain.numerics, visitsPerYear: 80 },
      sweep: {},
      output: { depths: [0, 1] },
    };
    expectWithin((await runLong(scene, "accelerated", { device })).variable("temperature_mean").data, [100, 100], 1e-3);
  });

  test("a run that cannot be accelerated is refused by cause, or taken directly", async () => {
    const asked = (changes) => parseScene({ ...plain, ...changes, numerics: { longRun: "accelerated" } });
    await expect(asked({ body: "mercury", time: { duration: "1 kyr" }, output: {} })).rejects.toThrow(
      /longRun .* the year has fewer than 64 days/,
    );
    await expect(asked({ ground: { ...plain.ground, heatFlow: "1 + sin(t / 3e5)" } })).rejects.toThrow(
      /forcing changes within too few days/,
    );
    await expect(asked({ output: { times: ["1 yr"] } })).rejects.toThrow(/use output.trendInterval/);
    const chosen = async (body) =>
      (await parseScene({ model: "column", body, time: { duration: "1 Myr" } })).samples[0].numerics.longRun;
    expect([await chosen("europa"), await chosen("mercury")]).toEqual(["accelerated", "direct"]);
  });

  test("a change too quick for the visits fails the member rather than passing quietly", async () => {
    const body = { ...plain.body, orbit: { ...plain.body.orbit, eccentricity: 0.6 } };
    const scene = {
      ...plain,
      body,
      sweep: {},
      numerics: { ...plain.numerics, longRun: "accelerated", visitsPerYear: 8 },
    };
    expect((await solve(await parseScene(scene), { device })).failures[0].reason).toMatch(
      /mispredicted .* Raise numerics.visitsPerYear/,
    );
  });

  test("an accelerated batch that is saved and restored gives the same bits", async () => {
    const scene = await parseScene({ ...plain, numerics: { ...plain.numerics, longRun: "accelerated" } });
    const [steady, restored] = [
      await scene.model.start(scene.samples, device),
      await scene.model.start(scene.samples, device),
    ];
    expect(await steady.advance()).toBeLessThan(0.5);
    restored.restore(await steady.save());
    for (const batch of [steady, restored]) while ((await batch.advance()) < 1);
    expect(await restored.collect()).toEqual(await steady.collect());
  });

  test("a histogram's counts carry past 32 bits", async () => {
    // 200,000 steps of 65,536 counts, three quarters of them in one bin.
    const scene = {
      model: "column",
      surface: { temperature: "t < 0.75 ? 105 : 115" },
      ground: { depth: 1, initialTemperature: 105, layers: [{ conductivity: 1, diffusivity: 1 }] },
      time: { duration: 1 },
      numerics: { nodes: 3, step: 5e-6 },
      output: { histogram: { from: 100, to: 120, bins: 2 } },
    };
    expectWithin((await solved(scene, device)).variable("temperature_histogram").data, [0.75, 0.25], 1e-5);
  });

  test("europa-million-years needs no more memory for a hundred times as long", async () => {
    const planOf = async (duration) =>
      (await parseScene(shipped("europa-million-years", { time: { duration, discard: "10 kyr" } }))).samples[0];
    expect((await planOf("100 Myr")).reals).toBe((await planOf("1 Myr")).reals);
  });
});

onCpuOnly(() => {
  const year = 70.2 * 88775;
  const mars = (changes) => ({
    model: "column",
    body: { preset: "mars", orbit: { period: year, obliquity: `25 + 3 * sin(2 * pi * t / ${600 * year})` } },
    ground: { depth: 0.5 },
    time: { duration: 600.3 * year, discard: 100 * year },
    numerics: { nodes: 10, stepsPerDay: 12 },
    sweep: { "site.latitude": [-90, -70, 0, 55, 80, 90] },
    ...changes,
  });

  test.each([
    ["seasonal and lasting frost", {}],
    ["a sudden change of albedo", { surface: { albedo: `t < ${300.4 * year} ? 0.2 : 0.4` } }],
  ])("years are skipped with %s, from pole to pole", async (_, changes) => {
    const accelerated = await runLong(mars(changes), "accelerated", { device: cpu.f32 });
    const direct = await runLong(mars(changes), "direct", { device: cpu.f32 });
    for (const name of ["temperature_min", "temperature_mean", "temperature_max"])
      expectWithin(accelerated.variable(name).data, direct.variable(name).data, 0.3);
    const [found, exact] = [accelerated, direct].map((it) => it.variable("frost_max").data);
    expect(Math.max(...exact)).toBeGreaterThan(50);
    for (const [i, mass] of exact.entries())
      expect(Math.abs(found[i] - mass)).toBeLessThanOrEqual(0.03 * Math.max(mass, 10));
  });
});
