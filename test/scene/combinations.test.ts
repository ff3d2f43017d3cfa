/** Keys that are right alone: together they must do what they say, or be refused. */
import { expect, test } from "vitest";
import { parseScene, solve } from "../../src/index.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { shipped, solved } from "../support/scenes.ts";
import { smallCases } from "../support/small-cases.ts";

const small = (model, changes) => ({ ...smallCases[model][0], ...changes });
const moon = (changes) => ({ model: "column", body: "moon", accuracy: "draft", ...changes });
const cube = (numerics, changes) =>
  shipped("cube-cooling", { numerics: { cells: [8, 8, 8], ...numerics }, ...changes });
const stillCrater = (ground) => ({
  model: "terrain",
  terrain: { cells: 4, spacing: 1, roughness: { slope: 1 } },
  body: "moon",
  time: { until: "steady" },
  ground,
});
const seasonal = { preset: "mars", atmosphere: { vapourPressure: "0.1 + 0.05 * sin(t / 1e7)" } };

test.each([
  [/time.solarLongitude needs body.orbit/, moon({ time: { days: 1, solarLongitude: 90 } })],
  [/numerics.grid.depths has no meaning/, moon({ numerics: { grid: { type: "even", depths: [0, 0.1, 1] } } })],
  [/dailyProfiles needs body.day/, moon({ time: { duration: "1 h" }, output: { dailyProfiles: true } })],
  [
    /time.start has no meaning/,
    {
      model: "terrain",
      terrain: { cells: 4, spacing: 1, roughness: { slope: 1 } },
      body: "earth",
      site: { latitude: 0, longitude: 0 },
      time: { date: 2451545, days: 1, start: "midnight" },
    },
  ],
  [/cosd\(latitude\)/, small("exosphere", { surface: { temperature: "250 + 100 * cos(latitude)" } })],
  [/holds it fixed.*water.surfacePressure/, small("vapour", { body: seasonal })],
  [/holds it fixed.*ice-history/, small("ice-table", { body: seasonal })],
  [/below the ground's depth/, small("vapour", { output: { depths: [3] } })],
  [/below the ground's depth/, small("ice-history", { output: { depths: [30] } })],
  [/ice.thickness is given, but there is no ice/, small("ice-history", { ice: { thickness: 1 } })],
  [
    /Give it as ground.porosity/,
    small("ice-table", { ground: { layers: [{ preset: "silicate", thermalInertia: 200, porosity: 0.3 }] } }),
  ],
  [/too many to sample.*accuracy/, { model: "ice-pump", body: "ceres" }],
  [/implicitShare is for convection: mixed/, cube({ convection: "explicit", implicitShare: 0.3 })],
  [/estimate is for a controller/, cube({ scheme: "lne3", estimate: "c1l2" })],
  [/rk4, which needs about .* steps/, cube({ scheme: "rk4" }, { time: { duration: "1 Myr" }, output: {} })],
  [/numerics.scheme has no meaning in a steady run/, shipped("balcony", { numerics: { scheme: "adi" } })],
  [/samplesPerSegment has no meaning/, shipped("square-wave", { output: { samplesPerSegment: 10 } })],
  [/bottomTemperature has no meaning/, stillCrater({ depth: 1, bottomTemperature: 250 })],
  [/layers.0.heating has no meaning/, stillCrater({ layers: [{ preset: "porous-ice", heating: 1 }] })],
  [/initialFlux.*Fourier/, small("heat-wave", { law: "fourier", initialFlux: 1 })],
])("%s", async (complaint, scene) => {
  await expect(parseScene(scene)).rejects.toThrow(complaint);
});

test("a preset's heat flow gives way to a held bottom", async () => {
  const result = await solved(moon({ ground: { depth: 1, bottomTemperature: 250 }, output: { depths: [1] } }), "cpu");
  expectWithin(result.variable("temperature_mean").data[0], 250, 1e-3);
});

test("the ground's porosity is that of its preset layers", async () => {
  const nights = [
    { porosity: 0.7, layers: [{ preset: "porous-ice" }] },
    { layers: [{ preset: "porous-ice", porosity: 0.7 }] },
    { layers: [{ preset: "porous-ice" }] },
  ];
  const coldest = [];
  for (const ground of nights)
    coldest.push(
      (
        await solved(moon({ body: { day: "3.5 d", distance: "5 AU" }, surface: { albedo: 0.6 }, ground }), "cpu")
      ).variable("temperature_min").data[0],
    );
  expect(coldest[0]).toBe(coldest[1]);
  expect(coldest[0]).toBeLessThan(coldest[2] - 1);
});

test("the Earth's date may be Julian", async () => {
  const sunlightOn = async (date) => {
    const terrain = { cells: 4, spacing: 1, roughness: { slope: 0.01 }, cache: false };
    const scene = {
      model: "terrain",
      terrain,
      body: "earth",
      site: { latitude: 0, longitude: 0 },
      time: { date, until: "steady" },
    };
    return (await solved(scene, "cpu")).variable("direct_flux").data[5];
  };
  expect(await sunlightOn(2451545)).toBeCloseTo(await sunlightOn("2000-01-01T12:00Z"), 2);
});

test("a sweep of velocities may start from rest", async () => {
  const scene = { ...cube({ steps: 50, check: false }), velocity: [0, 0, 0], sweep: { "velocity.0": [0, 1e-6] } };
  expect((await solved(scene, "cpu")).variable("temperature").data.every(Number.isFinite)).toBe(true);
});

test("a member with other output times fails alone, though it was not among those checked", async () => {
  const rod = {
    model: "transport",
    domain: { x: [0, 1] },
    diffusivity: 1,
    time: { duration: 1 },
    numerics: { cells: 8, steps: 4 },
  };
  const members = range(2000).map((i) => ({ "time.duration": i === 1 ? 2 : 1 }));
  const { failures } = await solve(await parseScene({ ...rod, members }), { device: "cpu" });
  expect(failures).toMatchObject([{ member: 1, reason: expect.stringMatching(/different coordinates/) }]);
});

test("Fourier's flux follows the gradient from the start, also without damping", async () => {
  const result = await solved(
    {
      ...{ model: "heat-wave", domain: { x: [0, 1] }, law: "fourier", conductivity: 2, volumetricHeatCapacity: 20 },
      initialTemperature: "300 + 10 * cos(pi * x)",
      time: { duration: 1 },
      numerics: { scheme: "crank-nicolson", cells: 100, steps: 20 },
      output: { times: [0, 0.05, 1], positions: [0.5] },
    },
    "cpu",
  );
  const exact = [0, 0.05, 1].map((t) => 20 * Math.PI * Math.exp(-0.1 * Math.PI ** 2 * t));
  expectWithin([...result.variable("heat_flux").data], exact, 0.05);
});

test("few samples of a quick waveform do not change the waveform", async () => {
  const scene = {
    model: "electrode",
    electrode: { shape: "plane", area: 1e-6 },
    species: { O: { diffusivity: 1e-9, concentration: 1 }, R: { diffusivity: 1e-9, concentration: 1 } },
    reactions: [{ equation: "O + e = R", potential: 0 }],
    technique: { type: "waveform", potential: "0.002 * sin(2 * pi * 20 * t)", duration: 1 },
    output: { samplesPerSegment: 4 },
  };
  // Warburg's impedance: the current leads by 45°, and each sample falls where the potential rises through 0.
  const amplitude = ((96485.33 * 1e-6 * 0.002) / (2 * 0.0256926)) * Math.sqrt(1e-9 * 2 * Math.PI * 20);
  const { data } = (await solved(scene, "cpu")).variable("current");
  expect(data.length).toBe(4);
  expectWithin(data[3] / (amplitude * Math.SQRT1_2), 1, 0.01);
});
