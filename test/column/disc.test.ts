/** The Sun's disc, against a sum over points spread evenly across it. */
import { expect, test } from "vitest";
import { cpu } from "../support/devices.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { solved } from "../support/scenes.ts";
import { cosines, surfaceHistory } from "./oracle.ts";

const [day, radius] = [2.4e6, (6.957e8 / 1.495978707e11) * (180 / Math.PI)];
/** Strips across the disc along the Sun's path at the equator: each one's offset in degrees, and its share. */
const strips = range(200, (i) => {
  const angle = (Math.PI * (i + 1)) / 201;
  return [radius * Math.cos(angle), (2 * Math.sin(angle) ** 2) / 201];
});

test.each([
  ["level ground", 0, 0],
  ["a slope that faces the sunrise", 30, 0],
  ["an eclipse", 0, 1.2],
])("%s", async (_, slope, eclipse) => {
  const site = { latitude: 0, slope, facing: 90, longitude: 30 };
  const light = (angle) => (Math.abs(angle - 30) < eclipse / 2 ? 0 : cosines(site, 0, angle).slope);
  const absorbed = (t) => {
    const angle = (360 * t) / day;
    const isNear = [30, 60, 90, 270].some((it) => Math.abs(angle - it) < 1);
    return (
      0.9 * 1361 * (isNear ? strips.reduce((sum, [by, share]) => sum + share * light(angle + by), 0) : light(angle))
    );
  };
  const layers = [{ thickness: 0.2, k: () => 0.01, c: () => 1e6 }];
  const exact = surfaceHistory({ layers, absorbed, emissivity: 1, start: 250, duration: day }, 36_000);
  const times = [29.3, 29.6, 30.5, 30.7, 60, 90, 269.9, 270, 270.2, 271].map((it) => (it * day) / 360);
  const result = await solved(
    {
      model: "column",
      body: { day, sunDisc: true, eclipse: (eclipse * day) / 360 },
      site,
      surface: { albedo: 0.1, terrainIrradiance: false },
      ground: { depth: 0.2, initialTemperature: 250, layers: [{ conductivity: 0.01, volumetricHeatCapacity: 1e6 }] },
      time: { days: 1 },
      output: { times },
    },
    cpu.f32,
  );
  expect(result.warnings).toEqual([]);
  expectWithin(result.variable("temperature").data, times.map(exact), 0.3);
});
