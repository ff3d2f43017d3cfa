/** The browser's own WebGPU. */
import type * as Node from "../webgpu.ts";

export const mayHaveGpu: typeof Node.mayHaveGpu = () => "gpu" in navigator;

export const findAdapters: typeof Node.findAdapters = async function* () {
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" });
  if (adapter) yield adapter;
};

export const gpuRemedy: typeof Node.gpuRemedy = "Use a browser with WebGPU, on https or localhost, or the cpu device.";
