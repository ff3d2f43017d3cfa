/** Closed forms and published figures, each at the resolution that its source states. */
import { expect, test } from "vitest";
import { equivalentAlbedo } from "../../src/index.ts";
import { onEachDevice } from "../support/devices.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { solved } from "../support/scenes.ts";
import { cosines, sigma } from "./oracle.ts";

const { PI, sin, cos, exp } = Math;
const model = "column";

/** Amplitude and lag in degrees of a wave sampled evenly over one period, against sin. */
function harmonic(values) {
  const [s, c] = [sin, cos].map(
    (wave) => (2 * values.reduce((sum, it, i) => sum + it * wave((2 * PI * i) / values.length), 0)) / values.length,
  );
  return { amplitude: Math.hypot(s, c), lag: ((Math.atan2(-c, s) * 180) / PI + 360) % 360 };
}

onEachDevice((device) => {
  test.each(["bdf2", "crank-nicolson"])("A1: a periodic wave is right at every node under %s", async (scheme) => {
    const period = 670 * 88775.244;
    const skin = 0.543899;
    const spacings = range(70, (i) => (i ? 1.02 ** (i - 1) : 0.5));
    const total = spacings.reduce((a, b) => a + b);
    const depths = range(71, (i) => Math.min(2.5, (2.5 * spacings.slice(0, i).reduce((a, b) => a + b, 0)) / total));
    const phases = range(12, (i) => (i + 1) / 12);
    const result = await solved(
      {
        model,
        parameters: { period },
        surface: { temperature: "190 + 30 * sin(2 * pi * t / period)" },
        ground: {
          depth: 2.5,
          initialTemperature: 190,
          layers: [{ thermalInertia: 120, volumetricHeatCapacity: 9.6e5 }],
        },
        time: { duration: 40 * period },
        numerics: { scheme, nodes: 71, grid: { type: "geometric", growth: 1.02 }, step: period / 120 },
        output: { depths, times: phases.map((it) => (39 + it) * period) },
      },
      device,
    );
    // Im[e^(iωt) cosh q(L - z) / cosh qL] with q = (1 + i) / skin
    const cosh = (x) => [Math.cosh(x) * cos(x), Math.sinh(x) * sin(x)];
    const exact = phases.flatMap((phase) =>
      depths.map((z) => {
        const [top, bottom] = [cosh((2.5 - z) / skin), cosh(2.5 / skin)];
        const lag = Math.atan2(bottom[1], bottom[0]) - Math.atan2(top[1], top[0]);
        return 190 + (30 * Math.hypot(...top) * sin(2 * PI * phase - lag)) / Math.hypot(...bottom);
      }),
    );
    expectWithin(result.variable("temperature").data, exact, 0.01);
  });

  test("A2: a wave passes through a sharp interface", async () => {
    const depths = range(41, (i) => i * 0.0005);
    for (let spacing = 0.0005; depths.at(-1) + 1.5 * spacing < 2; spacing *= 1.05) depths.push(depths.at(-1) + spacing);
    const result = await solved(
      {
        model,
        surface: { temperature: "200 + 50 * sin(2 * pi * t / 86400)" },
        ground: {
          depth: 2,
          initialTemperature: 200,
          layers: [
            { thickness: 0.02, conductivity: 0.02, volumetricHeatCapacity: 1e6 },
            { conductivity: 2, volumetricHeatCapacity: 2e6 },
          ],
        },
        time: { duration: "150 d" },
        numerics: { step: 180, grid: { type: "listed", depths: [...depths, 2] } },
        output: { depths: [0.01, 0.02, 0.1], times: range(24, (hour) => 149 * 86400 + 3600 * hour) },
      },
      device,
    );
    for (const [depth, [amplitude, lag]] of [
      [25.477, 12.91],
      [2.725, 57.56],
      [1.682, 85.2],
    ].entries()) {
      const exact = range(24, (hour) => 200 + amplitude * sin((PI * (15 * hour - lag)) / 180));
      const found = result.select("temperature", { depth }).data;
      expectWithin(found, exact, 0.02);
      expectWithin(harmonic(Array.from(found)).lag, lag, 0.1);
    }
  });

  test("A3: the mean flux is the geothermal one at every depth", async () => {
    const result = await solved(
      {
        model,
        body: { day: 88775.244, distance: "1.52 AU", solarConstant: 1365 },
        site: { latitude: 30 },
        surface: { albedo: 0.2, emissivity: 1 },
        ground: {
          depth: 5,
          heatFlow: 0.028,
          layers: [
            { thickness: 0.1, conductivity: 0.05, volumetricHeatCapacity: 1.2e6 },
            { conductivity: 1.33, volumetricHeatCapacity: 1.77e6 },
          ],
        },
        numerics: { stepsPerDay: 480, tolerance: 5e-4 },
        output: { depths: [0, 0.1, 5] },
      },
      device,
    );
    const [min, mean, max] = ["min", "mean", "max"].map((it) => result.variable(`temperature_${it}`).data);
    expectWithin([mean[1] - mean[0], mean[2] - mean[1]], [0.056, 0.1032], 0.001);
    expectWithin([min[0], mean[0], max[0]], [167.5, 209.4, 269.7], 0.2);
  });

  test("A4: sudden darkness follows the Volterra solution", async () => {
    const result = await solved(
      {
        model,
        surface: { emissivity: 1 },
        ground: {
          depth: 0.2,
          initialTemperature: 200,
          layers: [{ thermalInertia: 500, volumetricHeatCapacity: 9.6e5 }],
        },
        time: { duration: 3600 },
        numerics: { nodes: 51, grid: { type: "geometric" }, step: 1 },
        output: { times: [10, 50, 600, 3600] },
      },
      device,
    );
    const [first, ...later] = result.variable("temperature").data;
    expectWithin(first, 199.359, 0.03);
    expectWithin(later, [198.5842, 195.3446, 189.6316], 0.01);
  });

  test.each(["bdf2", "backward-euler", "crank-nicolson"])(
    "A5: a stiff step relaxes under %s without ringing",
    async (scheme) => {
      const nodes = range(40, (i) => i / 39);
      const steps = [1, 2, 3, 10, 100, 700];
      const result = await solved(
        {
          model,
          surface: { emissivity: 0 },
          ground: { depth: 1, initialTemperature: "z >= 0.5", layers: [{ diffusivity: 0.55, conductivity: 1 }] },
          time: { duration: 700 * 0.0023 },
          numerics: { scheme, nodes: 40, grid: { type: "even" }, step: 0.0023 },
          output: { depths: [0, 0.25, 0.45, ...nodes], times: steps.map((it) => it * 0.0023) },
        },
        device,
      );
      const at = (time) => Array.from(result.select("temperature", { time }).data);
      expectWithin(at(3).slice(0, 3), [0.00167, 0.058007, 0.376629], 0.01);
      expectWithin(at(4).slice(0, 3), [0.317335, 0.370833, 0.471423], 0.002);
      expectWithin(at(5).slice(0, 3), [0.499898, 0.499928, 0.499984], 2e-5);
      for (const time of steps.keys()) {
        const profile = [0, ...at(time).slice(3), 1];
        expect(Math.min(...profile.slice(1).map((it, i) => it - profile[i]))).toBeGreaterThan(-2e-7);
      }
    },
  );

  test("A6: a sphere cools to its centre", async () => {
    const result = await solved(
      {
        model,
        surface: { temperature: 0 },
        ground: { radius: 1, initialTemperature: 1, layers: [{ diffusivity: 1, conductivity: 1 }] },
        time: { duration: 0.2 },
        numerics: { nodes: 51, grid: { type: "even" }, step: 5e-4 },
        output: { depths: [1, 0.5], times: [0.05, 0.1, 0.2] },
      },
      device,
    );
    expectWithin(
      result.variable("temperature").data,
      // biome-ignore lint/suspicious/noApproximativeNumericConstant: the series happens to give 0.7071
      [0.965999, 0.772312, 0.7071, 0.474487, 0.277078, 0.176867],
      0.001,
    );
  });

  test("A10: a 30° slope gets 0.066987 of the level ground's light and heat", async () => {
    // Without inertia, a slope turned from a low Sun radiates only what the level ground sends it.
    const [albedo, emissivity, level] = [0.3, 0.9, 1361 * cosines({ latitude: 70 }, 0, 0).level];
    const result = await solved(
      {
        model,
        body: { day: "30 d" },
        site: { latitude: 70, slope: 30, facing: 0 },
        surface: { albedo, emissivity },
        ground: { depth: 1e-6, initialTemperature: 100, layers: [{ conductivity: 1, volumetricHeatCapacity: 1 }] },
        time: { days: 2 },
        numerics: { nodes: 4, stepsPerDay: 48 },
      },
      device,
    );
    const emitted = emissivity * sigma * result.variable("surface_temperature").data[0] ** 4;
    const landFactor = emitted / (level * (1 - albedo) * (albedo + emissivity));
    expectWithin([landFactor, 1 - landFactor], [0.066987, 0.933013], 1e-4);
  });

  test("A11: Europa's temperatures, and the albedos equivalent to its eclipses", async () => {
    const result = await solved(
      {
        model,
        body: { day: "3.55 d", distance: "5.204 AU", eclipse: "2.8 h" },
        surface: { albedo: 0.4, emissivity: 0.9 },
        ground: { depth: 1, layers: [{ conductivity: 0.01327, thermalInertia: 83 }] },
        numerics: { stepsPerDay: 2000, tolerance: 0.003 },
        members: [
          { "site.longitude": 180, "surface.albedo": 0.8 },
          ...[180, 0, 30, 60].map((it) => ({ "site.longitude": it })),
        ],
        output: { depths: [0, 1] },
      },
      device,
    );
    const [min, max] = ["min", "max"].map((it) => result.select(`temperature_${it}`, { depth: 0 }).data);
    const [bright, dark, ...eclipsed] = result.select("temperature_mean", { depth: 1 }).data;
    expectWithin([min[0], max[0], bright, min[1], max[1], dark], [78.83, 100.86, 87.99, 93.61, 141.62, 113.26], 0.1);
    expectWithin(eclipsed, [110.65, 110.88, 111.68], 0.1);
    const albedos = eclipsed.map((it) =>
      equivalentAlbedo({ albedo: 0.4, deepTemperature: dark, eclipsedDeepTemperature: it }),
    );
    expectWithin(albedos, [0.453, 0.449, 0.433], 0.001);
  });

  test("A12: three smooth transitions, on a grid whose first cell is 20 nm", async () => {
    const day = 79.3 * 86400;
    const blend = (top, bottom, depth) => `${top} + ${(bottom - top) / 2} * (1 + tanh((z - ${depth}) * 5 * pi))`;
    const result = await solved(
      {
        model,
        body: { day, distance: "9.51 AU" },
        surface: { albedo: 0.015, emissivity: 1 },
        ground: {
          depth: 2,
          initialTemperature: 90,
          layers: [
            { density: blend(800, 2000, 0.25), specificHeat: blend(600, 1800, 0.5), thermalInertia: blend(200, 20, 1) },
          ],
        },
        time: { start: "midnight", days: 5 },
        numerics: { stepsPerDay: 10_000, nodes: 100, grid: { type: "power", exponent: 4 } },
        output: { depths: [0, 0.25, 0.5, 1], times: [4.25, 4.5, 4.75, 5].map((it) => it * day) },
      },
      device,
    );
    expectWithin(result.select("temperature", { depth: 0 }).data, [74.12, 115.52, 92.22, 78.48], 0.05);
    expectWithin(result.select("temperature", { time: 3 }).data.slice(1), [84.88, 92.39, 90.37], 0.05);
  });

  test("the surface heat flux under a held sine wave leads it by 45°", async () => {
    const result = await solved(
      {
        model,
        surface: { temperature: "250 + 20 * sin(2 * pi * t / 3600)" },
        ground: { layers: [{ thermalInertia: 800, volumetricHeatCapacity: 2e6 }] },
        time: { until: "periodic", period: "1 h" },
        accuracy: "fine",
        output: { times: range(24, (i) => 150 * i), depths: [0.01] },
      },
      device,
    );
    const { amplitude, lag } = harmonic(Array.from(result.variable("surface_heat_flux").data));
    expectWithin(amplitude / (20 * 800 * Math.sqrt((2 * PI) / 3600)), 1, 0.003);
    expectWithin(lag, 315, 0.2);
    const depth = 0.01 / Math.sqrt(((800 / 2e6) ** 2 * 3600) / PI);
    expectWithin(
      result.variable("temperature").data,
      range(24, (i) => 250 + 20 * exp(-depth) * sin((PI * i) / 12 - depth)),
      0.05,
    );
  });
});
