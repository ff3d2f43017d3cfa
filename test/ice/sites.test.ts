import { expect, test } from "vitest";
import { parseScene, save } from "../../src/library.ts";
import { expectRelative, fileWith, run } from "./support.ts";
import { tables, wave } from "./wave.ts";

const rows = `
-177.50 -87.50  0.111  -9999.0  -9999
-172.50 -87.50  0.109   0.1  -9999
-177.50 -82.50  -9999   0.2  -9999
-172.50 -82.50  0.111   NaN  -9999
`;
const columns = ["site.longitude", "site.latitude", null, "body.atmosphere.vapourPressure"];
const scene = (members, text = rows) => ({
  model: "ice-table",
  ...wave,
  members: { file: fileWith("sites.txt", text), ...members },
});

test("rows with a gap in a column in use are skipped, counted and left empty", async () => {
  const found = await run(scene({ columns }));
  expect(found.status).toEqual([2, 0, 0, 2]);
  expect([found.ice_stable[0], found.ice_stable[3]]).toEqual([Number.NaN, Number.NaN]);
  expectRelative(found.ice_table_depth.slice(1, 3), tables, 0.02);
  expect(found.result.failures).toEqual([]);
  expect(found.result.warnings).toEqual([expect.stringMatching(/Skipped 2 of the 4 rows .* line 2/)]);
  await save(found.result, fileWith("map.svg", ""));
});

test("the scene's names replace a header's, and may carry a unit and another mark for gaps", async () => {
  const members = { columns: ["name", "body.atmosphere.vapourPressure (mPa)"], missing: -1 };
  const found = await run(scene(members, "site,p\nnone,-1\nwet,200\n"));
  expect(found.result.memberCoordinates.member_name.values).toEqual(["none", "wet"]);
  expect(found.status).toEqual([2, 0]);
  expectRelative(found.ice_table_depth[1], tables[1], 0.02);
});

test.each([
  [{}, /list those under members.columns/],
  [{ columns: ["site.longtude"] }, /members.columns.0 is site.longtude, which is not a key. Did you mean longitude/],
  [{ columns: [...columns, null, null] }, /names 6 columns, but .* has 5/],
  [{ columns: [...columns, "ice.depth"] }, /the column for ice.depth is empty/],
  [{ columns, missing: null }, /sites.txt:2 .*vapourPressure is -9999/],
])("refuses %j", async (members, message) => {
  await expect(parseScene(scene(members))).rejects.toThrow(message);
});
