import { expect, test } from "vitest";
import { onEachDevice } from "../support/devices.ts";
import { expectRelative, expectSameAfterRestore, run } from "./support.ts";
import { tables, wave } from "./wave.ts";

const under = (pressures) => ({ model: "ice-table", ...wave, sweep: { "body.atmosphere.vapourPressure": pressures } });

onEachDevice((device) => {
  test("the table under a sine wave lies where quadrature puts it", async () => {
    const found = await run({ ...under([0.1, 0.2, 0.01, 10]), accuracy: "fine" }, { device });
    expectRelative(found.ice_table_depth.slice(0, 2), tables, 0.005);
    expect(found.ice_table_depth.slice(2)).toEqual([Number.NaN, 0]);
    expect(found.ice_stable).toEqual([1, 1, 0, 1]);
  });

  test("a site's bits do not depend on the others", async () => {
    const [alone, together] = [await run(under([0.2]), { device }), await run(under([0.1, 0.2, 0.01]), { device })];
    expect(together.ice_table_depth[1]).toBe(alone.ice_table_depth[0]);
  });

  test("a search carries on from a checkpoint", () => expectSameAfterRestore(under([0.1, 0.2]), device, 8));
});
