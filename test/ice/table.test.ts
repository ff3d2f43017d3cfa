import { expect, test } from "vitest";
import { parseScene } from "../../src/library.ts";
import { expectWithin } from "../support/numbers.ts";
import { shipped } from "../support/scenes.ts";
import { expectRelative, fileWith, run } from "./support.ts";

const mars = shipped("mars-ice-table", { sweep: undefined });
const columns = [
  "site.latitude",
  "surface.albedo",
  "ground.layers.0.thermalInertia",
  "body.atmosphere.waterFrostPoint",
];

test("five sites agree with a root search on Planetary-Code-Collection's solver", async () => {
  const rows =
    "-75 0.198 129.1 196.3\n-65 0.169 198.3 195.6\n55 0.175 247.1 200.2\n65 0.186 268.1 201.2\n35 0.236 162.8 200.5";
  const found = await run({ ...mars, members: { file: fileWith("five.txt", rows), columns } });
  expectRelative(found.ice_table_depth.slice(0, 4), [0.0266, 0.0922, 0.2744, 0.0903], 0.03);
  expect(found.ice_table_depth[4]).toBeNaN();
  expect(found.ice_stable).toEqual([1, 1, 1, 1, 0]);
  expectWithin(found.surface_temperature_mean, [163.05, 171.31, 189.53, 177.44, 205.8], 0.2);
  expectRelative(found.surface_vapour_density, [1.5e-7, 1.796e-7, 6.239e-7, 5.542e-7, 7.696e-7], 0.01);
  expectWithin(found.frost_max, [1009.5, 699.7, 123, 361.5, 0], 3);
});

test("ice lies shallower under a slope that faces the pole, and a slight slope is level ground", async () => {
  const members = [0, 0.01, 15].map((slope) => ({ site: { latitude: 55, slope, facing: 0 } }));
  const [level, slight, steep] = (await run({ ...mars, accuracy: "draft", members })).ice_table_depth;
  expectRelative(slight, level, 0.01);
  expect(steep).toBeLessThan(0.6 * level);
});

test("a table at a given depth reports which way the ice would move", async () => {
  const found = await run({ ...mars, accuracy: "draft", sweep: { "ice.depth": [0.05, 0.3] } });
  expectWithin(found.ice_table_depth, [0.05, 0.3], 1e-6);
  expect(found.ice_stable).toEqual([0, 1]);
  // Without heat from below, the mean temperature is the same at every depth.
  expectWithin(found.ice_temperature_mean, found.surface_temperature_mean, 0.15);
});

test.each([
  [{ maxTrials: 1 }, /not found in 1 trials/],
  [{ maxCycles: 1 }, /no periodic state/],
])("a search that ends early under %j is flagged, not guessed", async (numerics, reason) => {
  const found = await run({ ...mars, accuracy: "draft", numerics });
  expect(found.status).toEqual([1]);
  expect(found.ice_table_depth[0]).toBeNaN();
  expect(found.result.failures[0].reason).toMatch(reason);
});

test.each([
  [{ body: "moon" }, /body.atmosphere is missing/],
  [{ ice: { depth: 30 } }, /ice.depth is below the ground/],
  [{ ground: { layers: [{ thermalInertia: 250, iceFilling: 1 }] } }, /places itself/],
])("refuses %j", async (changes, message) => {
  await expect(parseScene({ ...mars, ...changes })).rejects.toThrow(message);
});
