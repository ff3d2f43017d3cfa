/** What only a hardware GPU would meet: its own batch shapes, its failures, and the choice between it and the CPU. */
import { expect, test } from "vitest";
import { WebGpuDevice } from "../../src/device/webgpu/webgpu-device.ts";
import { findAdapters } from "../../src/host/webgpu.ts";
import { parseScene, RunError, solve } from "../../src/index.ts";
import { deviceFor } from "../../src/run/device-choice.ts";
import { cpu, onAdapterOnly, onCpuOnly } from "../support/devices.ts";
import { shipped, solved } from "../support/scenes.ts";
import { smallCases } from "../support/small-cases.ts";

/** The software adapter, with the name and so the limits of a real one. */
async function posingAsHardware() {
  const { value: adapter } = await findAdapters().next();
  const handle = await adapter.requestDevice();
  const info = { device: "Hardware", description: "", isFallbackAdapter: false };
  return { handle, device: new WebGpuDevice({ info }, handle, 1) };
}

onAdapterOnly(() => {
  test.each(["column", "electrode", "heat-wave", "exosphere"])("%s in a hardware GPU's batches", async (model) => {
    const [scene, variable, tolerance] = smallCases[model];
    const { device } = await posingAsHardware();
    const [found, expected] = [await solved(scene, device), await solved(scene, cpu.f64)].map((it) => [
      ...it.variable(variable).data,
    ]);
    await device.close();
    expect(device.software).toBe(false);
    const size = Math.max(...expected.map(Math.abs));
    expect(Math.max(...found.map((it, i) => Math.abs(it - expected[i])))).toBeLessThan(tolerance * size);
  });

  test("a device that is lost in a run ends it with a remedy", async () => {
    const { device, handle } = await posingAsHardware();
    const scene = await parseScene({ model: "column", body: "moon", accuracy: "draft" });
    const run = solve(scene, { device, onProgress: ({ fraction }) => fraction > 0 && handle.destroy() });
    await expect(run).rejects.toThrow(RunError);
    await expect(run).rejects.toThrow(/device was lost.*--device cpu/s);
  });
});

onCpuOnly(() => {
  test.each([
    ["europa-bilayer", "auto", "cpu", "f32"],
    ["europa-bilayer", "gpu", "gpu", "f32"],
    ["moon-slopes", "auto", "auto", "f32"],
    ["cube-cooling", "auto", "auto", "f32"],
    ["polar-crater", "auto", "auto", "f32"],
    ["moon-exosphere", "auto", "auto", "f32"],
    ["ece-mechanism", "gpu", "cpu", "f64"],
  ])("%s, asked for on %s, goes to %s in %s", async (name, asked, device, precision) => {
    const { samples, ensemble } = await parseScene(shipped(name));
    expect(deviceFor(samples, ensemble.size, { device: asked })).toMatchObject({ device, precision });
  });
});
