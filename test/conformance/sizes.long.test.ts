/** What `check` says of a job is what the run then takes. */
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { describe, expect, test, vi } from "vitest";
import { InputError } from "../../src/index.ts";
import { sizeUp } from "../../src/run/sizing.ts";
import { cpu } from "../support/devices.ts";
import { cases } from "./cases.ts";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");
/** What any run holds besides its members. */
const overhead = 2e6;

function hostBytes() {
  collectGarbage();
  collectGarbage();
  return process.memoryUsage().arrayBuffers;
}

/** The most that is held at once, on the devices and in the host's typed arrays. */
async function peakBytes(run) {
  const held = new Map();
  let [onDevice, peak, looked] = [0, 0, 0];
  for (const device of Object.values(cpu)) {
    const [buffer, release] = [device.buffer.bind(device), device.release.bind(device)];
    // A spy would keep every buffer's contents alive.
    device.buffer = (type, contents) => {
      const made = buffer(type, contents);
      held.set(made, made.length * (type === "real" && device.precision === "f64" ? 8 : 4));
      onDevice = Math.max(
        onDevice,
        [...held.values()].reduce((a, b) => a + b),
      );
      return made;
    };
    device.release = (...buffers) => {
      for (const it of buffers) held.delete(it);
      release(...buffers);
    };
  }
  const before = hostBytes();
  const look = () => {
    peak = Math.max(peak, hostBytes() - before + onDevice);
    looked = performance.now();
  };
  const result = await run({
    onProgress: ({ fraction }) => (fraction === 1 || performance.now() > looked + 200) && look(),
  });
  for (const device of Object.values(cpu)) for (const name of ["buffer", "release"]) delete device[name];
  expect(result.failures).toEqual([]);
  return peak;
}

describe.each(cases)("$name", ({ sized, oversized, work, parsed, solved }) => {
  test.each(sized)("the work of scene %# is known within a factor of 10", async (scene) => {
    const { updates, seconds } = sizeUp(await parsed(scene), { device: "cpu" });
    const done = await work((options) => solved(scene, options));
    vi.restoreAllMocks();
    expect(Math.abs(Math.log10(updates / done)), `${updates} stated, ${done} done`).toBeLessThan(1);
    expect(seconds).toBeGreaterThan(0);
  });

  test("the memory is known within a factor of 2", async () => {
    let largest = 0;
    for (const scene of sized) {
      const { resultBytes, runningBytes } = sizeUp(await parsed(scene), { device: "cpu" });
      const [stated, held] = [resultBytes + runningBytes, await peakBytes((options) => solved(scene, options))];
      expect(
        Math.abs(Math.log2((stated + overhead) / (held + overhead))),
        `${stated} stated, ${held} held`,
      ).toBeLessThan(1);
      largest = Math.max(largest, held);
    }
    expect(largest, "no scene is large enough to tell").toBeGreaterThan(4 * overhead);
  });

  test.each(oversized)("oversized scene %# is refused before it runs", async (scene) => {
    await expect(async () => sizeUp(await parsed(scene), { device: "cpu" }).updates).rejects.toThrow(InputError);
  });
});
