/** Under `auto`, a GPU that fails costs neither the run nor its answer. The CPU plays a GPU that claims to be hardware. */
import { expect, test, vi } from "vitest";
import { parseScene, RunError, solve } from "../../src/index.ts";
import { scratchFolder } from "../support/scenes.ts";

const plot = vi.hoisted(() => ({ spoil: () => {} }));
vi.mock("../../src/host/webgpu.ts", () => ({
  mayHaveGpu: () => true,
  gpuRemedy: "",
  async *findAdapters() {
    yield { requestDevice: async () => ({}) };
  },
}));
vi.mock("../../src/device/webgpu/webgpu-device.ts", async () => {
  const { SimdDevice } = await import("../../src/device/simd/simd-device.ts");
  class WebGpuDevice extends SimdDevice {
    constructor() {
      super("f32", 1, "wasm");
      Object.assign(this, { kind: "gpu", limits: { ...this.limits, problems: 256 } });
      plot.spoil(this);
    }
  }
  return { WebGpuDevice, describeAdapter: () => ({ kind: "gpu", name: "Hardware", software: false }) };
});

const file = scratchFolder();
const scene = await parseScene({
  model: "transport",
  accuracy: "draft",
  domain: { x: [0, 1] },
  initialValue: "sin(pi * x)",
  boundaries: { xMin: { value: 0 }, xMax: { value: 0 } },
  time: { duration: 1 },
  numerics: { cells: 16, steps: 8, check: false },
  sweep: { diffusivity: { from: 1e-3, to: 2e-3, count: 2048 } },
  output: { times: [1], positions: [0.5] },
});
const { variables: expected } = await solve(scene, { device: "cpu" });

/** Replaces a method from its nth call on. */
const after = (calls, name, instead) => (device) => {
  const own = device[name].bind(device);
  let made = 0;
  device[name] = (...args) => (made++ < calls ? own(...args) : instead(own, ...args));
};
const refuse = (message) => () => {
  throw new RunError(`${message} Use --device cpu.`);
};
const faults = {
  "refuses a kernel": after(0, "kernel", refuse("The GPU cannot build the kernel.")),
  "runs out of memory": after(22, "buffer", refuse("The GPU is out of memory.")),
  "is lost": after(5, "run", refuse("The GPU device was lost.")),
  "has a limit that fails every member": (device) => Object.assign(device.limits, { iterations: 10 }),
};

test.each(
  Object.keys(faults).flatMap((it) => [
    [it, undefined],
    [it, file(`${it}.checkpoint`)],
  ]),
)("a GPU that %s hands over with one notice, with the checkpoint %s", async (fault, checkpoint) => {
  plot.spoil = faults[fault];
  const notices = [];
  const result = await solve(scene, { checkpoint, onNotice: (it) => notices.push(it) });
  expect([result.failures, notices]).toEqual([[], [expect.stringMatching(/^[^-]*moves to the CPU\.$/)]]);
  expect({ ...result.variables }).toEqual(expected);
  expect(result.attributes.device).toMatch(/^gpu .*; cpu /);
});

test("a GPU that was asked for by name does not", async () => {
  plot.spoil = faults["is lost"];
  await expect(solve(scene, { device: "gpu" })).rejects.toThrow(/was lost/);
});
