/** The ice models' verdicts, on spheres and under brief pulses. */
import { expect, test } from "vitest";
import { judge } from "../../src/accuracy/verdict.ts";
import { parseScene } from "../../src/index.ts";
import { evidenceOf as historyEvidence } from "../../src/models/ice-history/results.ts";
import { imbalanceOf } from "../../src/models/ice-pump/film.ts";
import { evidenceOf as vapourEvidence } from "../../src/models/vapour/results.ts";
import { expectRelative, fileWith, run, saturatedDensity } from "./support.ts";

const damp = {
  model: "vapour",
  ground: { depth: 1, porosity: 0.5, temperature: 250 },
  water: { diffusivity: 1e-4, surfacePressure: 0.1 },
  time: { duration: 100 },
  output: { intervals: 1, depths: [0.1, 0.2] },
};
const perPascal = 0.5 / (461.53 * 250);
const boulder = {
  model: "ice-history",
  surface: { temperature: 160 },
  ground: { depth: 3, radius: 3, layers: [{ conductivity: 0.05, volumetricHeatCapacity: 1e6 }] },
  ice: { fraction: 0.4, diffusivity: 1e-3 },
  time: { duration: "15 Myr", period: 1e5 },
  output: { intervals: 1, depths: [1] },
};
const expectMet = (found) => expect([found.accuracy_status, found.result.warnings]).toEqual([[0], []]);

test("vapour meets the error function, and says when given numerics do not", async () => {
  const found = await run(damp);
  expectMet(found);
  expectRelative([found.vapour_pressure[2], found.water_mass[1]], [0.04795, 4.886e-8], 0.01);
  expect((await run({ ...damp, numerics: { cells: 4, growth: 1, step: 100 } })).accuracy_status).toEqual([1]);
});

test("vapour fills a sphere as Crank's series says", async () => {
  const found = await run({ ...damp, ground: { ...damp.ground, radius: 1 }, time: { duration: 500 } });
  const series = [1, 2, 3, 4, 5].reduce((sum, n) => sum + Math.exp(-0.05 * (n * Math.PI) ** 2) / n ** 2, 0);
  expectMet(found);
  expectRelative(found.water_mass[1], ((0.1 * perPascal) / 3) * (1 - (6 / Math.PI ** 2) * series), 0.01);
});

test.each([
  ["a box", () => "(t > 37.3) * (t < 37.31)"],
  ["a bell", () => "exp(-pi * ((t - 37.3) / 0.01)^2)"],
  ["a table", () => ({ file: fileWith("pulse.csv", "time,p\n0,0\n37.29,0\n37.3,1\n37.31,0\n100,0\n"), column: "p" })],
])("vapour takes up a brief pulse from %s", async (_, pulse) => {
  const found = await run({ ...damp, water: { ...damp.water, surfacePressure: pulse() } });
  expectMet(found);
  // A pulse of ∫p dt leaves that times √(D / πt).
  expectRelative(found.water_mass[1], perPascal * 0.01 * Math.sqrt(1e-4 / Math.PI / 62.7), 0.02);
});

test("a thin seam of ice between the cells' centres is all there", async () => {
  const found = await run({ ...damp, water: { ...damp.water, initialIce: "900 * (z > 0.5) * (z < 0.501)" } });
  expectRelative(found.ice_mass[0], 0.45, 1e-4);
});

test("the icy core of a boulder shrinks as its closed form says", async () => {
  const found = await run(boulder);
  expectMet(found);
  expectRelative(found.ice_table_depth[1], 2.312, 0.01);
  expectRelative(found.water_gained[1], 0.4 * 931 * ((1 - 2.312 / 3) ** 3 - 1), 0.01);
  await expect(parseScene({ ...boulder, ice: { fraction: 0.8 } })).rejects.toThrow("ground.radius");
});

test.each([
  ["a box", "((t > 3.73e11) * (t < 3.74e11))"],
  ["a bell", "exp(-pi * ((t - 3.73e11) / 1e9)^2)"],
])("a history loses ice in a brief dry spell, as %s", async (_, spell) => {
  const saturated = saturatedDensity(190) * 461.53 * 190;
  const found = await run({
    ...boulder,
    body: { atmosphere: { vapourPressure: `${0.999 * saturated} * (1 - ${spell})` } },
    surface: { temperature: 190 },
    ground: { ...boulder.ground, radius: undefined },
    ice: { depth: 0.5, diffusivity: 1e-3 },
    time: { duration: 1e12, period: 1e5 },
  });
  expectMet(found);
  expectRelative(found.water_gained[1], (-1e-3 * saturatedDensity(190) * (1e9 + 0.001 * 1e12)) / 0.5, 0.06);
});

test("water that comes from nowhere upsets each balance", async () => {
  const [[vapour], [history]] = (await Promise.all([damp, boulder].map((it) => parseScene(it)))).map(
    (it) => it.samples,
  );
  const values = { water_mass: [1, 2], ice_mass: [1, 2], water_gained: [0, 0.9] };
  expect(judge(vapour, vapourEvidence(vapour, values)).warning).toMatch(/out of balance/);
  expect(judge(history, historyEvidence(history, values)).warning).toMatch(/out of balance/);
  const film = { coverage: Float64Array.of(Math.LN2), desorption: 0.4 };
  expect(imbalanceOf(film, { supply: 1, weathering: 1 })).toBeCloseTo(0.1);
});

test("the coarsest rung holds stirred ice, which has more slabs than that has nodes", async () => {
  const ice = { fraction: 0.3, diffusivity: 1e-3, stirring: 1e-14 };
  const found = await run({ ...boulder, accuracy: "draft", ice, time: { duration: "1 kyr", period: 1e5 } });
  expect(found.result.failures).toEqual([]);
  // Results are stored in f32, so the masses are compared whole.
  expectRelative(found.ice_mass[1], found.ice_mass[0] + found.water_gained[1], 1e-6);
});
