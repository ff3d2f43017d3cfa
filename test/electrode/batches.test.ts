/** A member's bits do not depend on its batch, on the threads, or on a save and restore. */
import { afterAll, describe, expect, test, vi } from "vitest";
import { openDevice } from "../../src/device/open.ts";
import { loadScene, parseScene, solve } from "../../src/index.ts";
import { range } from "../support/numbers.ts";
import { cv, diskLimit, expectRelative, radius, run, sceneOf } from "./support.ts";

const device = await openDevice({ device: "cpu", threads: 2 });
afterAll(() => device.close());

async function finish(batch) {
  const pieces = [];
  for (let share = 0; share < 1; ) {
    share = await batch.advance();
    pieces.push(...(batch.takePieces?.() ?? []));
  }
  const output = await batch.collect();
  batch.release();
  return { ...output, pieces };
}

const output = { samplesPerSegment: 20, concentrations: { extent: 1e-5, points: 4, snapshots: 2 } };
describe.each([
  ["a plane", { output }, 16],
  ["a disk", { output, electrode: { shape: "disk", radius }, accuracy: "draft" }, 19],
])("%s", (_, scene, count) => {
  const scanRates = range(count, (i) => 0.05 * 1.5 ** ((7 * i) % count));
  const swept = { ...scene, sweep: { "technique.scanRate": scanRates } };

  test("gives the same bits alone and in a sweep over two threads", async () => {
    const all = await run(swept, { threads: 2 });
    const alone = await run({ ...scene, technique: { ...cv, scanRate: scanRates[5] } });
    for (const [name, values] of Object.entries(alone))
      expect(all[name].slice(5 * values.length, 6 * values.length), name).toEqual(values);
  });

  test("carries on from a saved state", async () => {
    const checked = await parseScene(sceneOf(swept));
    const plans = checked.samples.filter((it) => it.batchKey === checked.samples[0].batchKey);
    const narrow = Object.create(device, { limits: { value: { ...device.limits, updates: 1e6, threads: 1 } } });
    const first = await checked.model.start(plans, narrow);
    // A slice of work ends by the clock, so the clock is made to hurry.
    let now = 0;
    const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 20));
    expect(await first.advance().finally(() => clock.mockRestore())).toBeLessThan(1);
    const second = await checked.model.start(plans, narrow);
    second.restore(await first.save());
    expect(await finish(second)).toEqual(await finish(first));
  });
});

test("scenes/microdisk-sweep.yaml runs as written, and its slow, fast corner is the steady limit", async () => {
  const result = await solve(await loadScene("scenes/microdisk-sweep.yaml"), { device });
  expect(result.failures).toEqual([]);
  expect(result.variable("current").dimensions).toEqual(["technique_scanRate", "reactions_0_rateConstant", "sample"]);
  expect(result.variable("peak_potential").shape).toEqual([32, 32, 2]);
  // p = 0.0987, where a Nernstian wave peaks at 1.013 times the limit.
  expectRelative(
    result.select("peak_current", { technique_scanRate: 0, reactions_0_rateConstant: 31 }).data[0],
    1.013 * diskLimit,
    2.5e-3,
  );
});
