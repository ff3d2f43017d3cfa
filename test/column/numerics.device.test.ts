/** Properties of the schemes and solvers, measured. */
import { describe, expect, test } from "vitest";
import { cpu, onEachDevice } from "../support/devices.ts";
import { expectWithin, largestDifference, range } from "../support/numbers.ts";
import { shipped, solved } from "../support/scenes.ts";
import { sigma } from "./oracle.ts";

const model = "column";
const { PI, cos, exp } = Math;

/** An insulated rod whose one cosine mode decays at `rate` on its grid. */
function rod(scheme, step, steps) {
  const nodes = 11;
  const rate = 4 * (nodes - 1) ** 2 * Math.sin(PI / 2 / (nodes - 1)) ** 2;
  const scene = {
    model,
    surface: { emissivity: 0 },
    // Each node is given its exact value, as a step round it.
    ground: {
      depth: 1,
      initialTemperature: "2 + cos(pi * round(10 * z) / 10)",
      layers: [{ conductivity: 1, diffusivity: 1 }],
    },
    time: { duration: step * steps },
    numerics: { scheme, step, nodes, grid: { type: "even" } },
    output: { interval: step },
  };
  return { scene, rate };
}

onEachDevice((device) => {
  // The growth factors of one step for x = rate · step (Mergny and Schmidt 2024, appendix B), and BDF2's larger root.
  test.each([
    ["backward-euler", (x) => 1 / (1 + x)],
    ["crank-nicolson", (x) => (1 - x / 2) / (1 + x / 2)],
    ["bdf2", (x) => (2 + Math.sqrt(1 - 2 * x)) / (3 + 2 * x)],
  ])("%s has its textbook growth factor", async (scheme, growth) => {
    const { scene, rate } = rod(scheme, 0.02, 20);
    const excess = Array.from((await solved(scene, device)).variable("temperature").data, (it) => it - 2);
    expectWithin(excess[20] / excess[19], growth(rate * 0.02), 1e-4);
  });

  test.each([
    ["backward-euler", 1],
    ["crank-nicolson", 2],
    ["bdf2", 2],
  ])("%s is of order %i in time, with a radiating surface and k(T), c(T)", async (scheme, order) => {
    const at = async (steps) => {
      const scene = {
        model,
        surface: { emissivity: 0.9, flux: "300 - 250 * cos(2 * pi * t / 1e5)" },
        ground: {
          depth: 0.2,
          initialTemperature: (50 / 0.9 / sigma) ** 0.25,
          layers: [{ conductivity: "20 / T", volumetricHeatCapacity: "4000 * T" }],
        },
        time: { duration: 1e5 },
        numerics: { scheme, step: 1e5 / steps, nodes: 20, grid: { type: "geometric", growth: 1.1 } },
        output: { times: [5e4, 1e5], depths: [0, 0.02] },
      };
      return (await solved(scene, device)).variable("temperature").data;
    };
    const [coarse, middle, fine] = [await at(200), await at(400), await at(800)];
    expectWithin(Math.log2(largestDifference(coarse, middle) / largestDifference(middle, fine)), order, 0.2);
  });

  describe.each(["bdf2", "backward-euler", "crank-nicolson"])("under %s", (scheme) => {
    test.each([3, 55, 2000])(
      "a jump in flux neither rings nor overshoots, at a thermal inertia of %i",
      async (thermalInertia) => {
        const start = 100;
        const [dim, bright] = [start, 380].map((it) => sigma * it ** 4);
        const scene = {
          model,
          surface: { emissivity: 1, flux: `20.3 * 3600 < t < 120.7 * 3600 ? ${bright} : ${dim}` },
          ground: { initialTemperature: start, layers: [{ thermalInertia, volumetricHeatCapacity: 9e5 }] },
          time: { duration: "200 h" },
          numerics: { scheme, step: "1 h" },
          output: { interval: "1 h" },
        };
        const result = await solved(scene, device);
        const T = Array.from(result.variable("temperature").data);
        const changes = T.slice(1).map((it, hour) => (it - T[hour]) * (hour < 120 ? 1 : -1));
        expect(Math.min(...changes.filter((_, hour) => hour !== 120))).toBeGreaterThan(-0.01);
        expect(result.variable("temperature_max").data[0]).toBeLessThan(380.01);
        expect(result.variable("temperature_min").data[0]).toBeGreaterThan(start - 0.01);
      },
    );
  });

  test.each([24, 96, 960])(
    "at %i steps a day, an east slope warms steadily from its sudden sunrise",
    async (stepsPerDay) => {
      const changes = {
        sweep: {},
        site: { latitude: 20, slope: 35, facing: 90 },
        time: { days: 2 },
        numerics: { stepsPerDay },
        output: { samplesPerDay: stepsPerDay },
      };
      const scene = shipped("moon-slopes", changes);
      const result = await solved({ ...scene, body: { ...scene.body, declination: 7 } }, device);
      const day = Array.from(result.variable("surface_temperature").data);
      const turns = day.filter((it, i) => i > 1 && (it - day[i - 1]) * (day[i - 1] - day[i - 2]) < 0);
      expect(turns.length).toBe(2);
      expect(result.variable("temperature_max").data[0]).toBeLessThan(((0.88 * 1365) / 0.95 / sigma) ** 0.25);
    },
  );

  test.each([
    ["a slope beside level ground, with eclipses", { site: { latitude: 30, slope: 20, facing: 100 } }],
    ["k(T) over a held bottom", { ground: { depth: 0.3, bottomTemperature: 120, layers: [{ preset: "porous-ice" }] } }],
    [
      "a held surface under Crank-Nicolson",
      { surface: { temperature: "100 + 20 * cos(t / 5e4)" }, numerics: { scheme: "crank-nicolson" } },
    ],
  ])("cyclic reduction agrees with Thomas for %s", async (_, { numerics, ...changes }) => {
    const scene = shipped("europa-bilayer", {
      ...changes,
      time: { days: 1 },
      output: { depths: [0, 0.02, 0.3], dailyProfiles: true, samplesPerDay: 8 },
    });
    const [reduced, thomas] = [
      ["cyclic-reduction", device],
      ["thomas", cpu.f64],
    ].map(([tridiagonal, on]) =>
      solved({ ...scene, numerics: { ...numerics, nodes: 70, stepsPerDay: 48, tridiagonal } }, on),
    );
    for (const name of ["daily_temperature", "temperature_mean"]) {
      expectWithin(
        (await reduced).variable(name).data,
        (await thomas).variable(name).data,
        device.precision === "f64" ? 1e-9 : 1e-3,
      );
    }
  });

  test("steps that each change the temperature by less than its last bit still add up", async () => {
    // 100,000 steps of 5e-6 K at 260 K, where f32 resolves 3e-5 K.
    const decay = 0.05;
    const scene = {
      model,
      surface: { emissivity: 0 },
      ground: {
        depth: 1,
        initialTemperature: "250 + 10 * cos(pi * round(10 * z) / 10)",
        layers: [{ conductivity: 1, diffusivity: 1 }],
      },
      time: { duration: decay / rod("bdf2").rate },
      numerics: { step: decay / rod("bdf2").rate / 1e5, nodes: 11, grid: { type: "even" } },
      output: { depths: [0, 0.3], times: [decay / rod("bdf2").rate] },
    };
    const result = await solved(scene, device);
    expectWithin(
      result.variable("temperature").data,
      [0, 0.3].map((z) => 250 + 10 * cos(PI * z) * exp(-decay)),
      1e-4,
    );
    expectWithin(result.variable("temperature_mean").data[0], 250 + (10 * (1 - exp(-decay))) / decay, 1e-3);
  });

  test("lagged and linearised emission converge to the implicit one", async () => {
    const day = async (emission, stepsPerDay) =>
      (
        await solved(
          shipped("europa-bilayer", { sweep: {}, time: { days: 1 }, numerics: { emission, stepsPerDay, nodes: 40 } }),
          device,
        )
      ).variable("surface_temperature").data;
    const errors = [];
    for (const steps of [480, 960])
      errors.push(largestDifference(await day("lagged", steps), await day("implicit", steps)));
    expectWithin(errors[0] / errors[1], 2, 0.2);
    expectWithin(await day("linearised", 480), await day("implicit", 480), 0.005);
  });

  test("volume heating and k(T) in a shell reach their closed-form steady state", async () => {
    const [radius, inner, heating, heatFlow] = [2, 0.5, 40, 3];
    const depths = range(7, (i) => i / 4);
    const scene = {
      model,
      surface: { temperature: 100 },
      ground: {
        radius,
        depth: radius - inner,
        heatFlow,
        layers: [{ conductivity: "56.7 / T", volumetricHeatCapacity: 1e6, heating }],
      },
      time: { until: "periodic", period: "1 yr" },
      accuracy: "fine",
      output: { depths },
    };
    if (device.limits.cutsLoops) return expect(solved(scene, device)).rejects.toThrow(/cuts loops short/);
    // Kirchhoff's transform: 56.7 ln(T / 100) is the integral of the outward flux.
    const point = heatFlow * inner ** 2 - (heating * inner ** 3) / 3;
    const exact = depths
      .map((z) => radius - z)
      .map((r) => 100 * exp(((heating * (radius ** 2 - r ** 2)) / 6 + point * (1 / r - 1 / radius)) / 56.7));
    expectWithin((await solved(scene, device)).variable("temperature_mean").data, exact, 0.05);
  });
});
