import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { save } from "../../src/index.ts";
import { radius, solveScene } from "../electrode/support.ts";
import { scratchFolder } from "../support/scenes.ts";

const file = scratchFolder();

test("a curve that is level but for rounding is not stretched to fill its panel", async () => {
  const result = await solveScene({
    electrode: { shape: "disk", radius, recess: 0 },
    technique: { type: "steady", from: 0.2, to: -0.6 },
    sweep: { "electrode.recess": [0, radius, 2 * radius] },
  });
  await save(result, file("level.svg"));
  // One electron passes at any depth.
  expect(readFileSync(file("level.svg"), "utf8")).toMatch(/>0\.992<.*>1\.008</s);
});
