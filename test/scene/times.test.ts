/** Times are said in the same way to every model. */
import { expect, test } from "vitest";
import { parseScene } from "../../src/index.ts";
import { solved } from "../support/scenes.ts";
import { smallCases } from "../support/small-cases.ts";

const [day, year] = [86_400, 31_557_600];

test.each([
  ["vapour", "5 d", [0, 5, 10, 15, 20].map((it) => it * day)],
  ["exosphere", "2.5 d", [0, 2.5, 5].map((it) => it * day)],
  ["ice-history", "0.25 Myr", [-1e6, -7.5e5, -5e5, -2.5e5, 0].map((it) => it * year)],
])("%s takes output.interval", async (model, interval, times) => {
  const [scene] = smallCases[model];
  const { layout } = await parseScene({ ...scene, output: { interval } });
  expect([...layout.dimensions.time.values]).toEqual(times);
  await expect(parseScene({ ...scene, output: { interval, intervals: 3 } })).rejects.toThrow(/both given/);
  await expect(parseScene({ ...scene, output: { interval: "0.7 Myr" } })).rejects.toThrow(/whole number.*intervals: 1/);
});

test("a period alone asks for the periodic state", async () => {
  const scene = {
    model: "column",
    surface: { temperature: `280 + 10 * cos(2 * pi * t / ${year})` },
    ground: { layers: [{ diffusivity: 1e-6, conductivity: 1 }] },
    time: { period: "1 yr" },
    output: { depths: [Math.sqrt((1e-6 * year) / Math.PI)] },
  };
  expect((await solved(scene, "cpu")).variable("temperature_max").data[0]).toBeCloseTo(280 + 10 / Math.E, 1);
});
