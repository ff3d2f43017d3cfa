/** Finds WebGPU adapters through Dawn, the optional `webgpu` package. */
import { existsSync, readdirSync } from "node:fs";

// Dawn crashes if an instance is collected while its adapters are in use.
const instances = new Map<string, GPU>();

async function adapterFrom(flags: string[], options: GPURequestAdapterOptions): Promise<GPUAdapter | null> {
  const dawn = await import("webgpu").catch(() => undefined);
  if (!dawn) return null;
  const instance = instances.get(flags.join()) ?? dawn.create(flags);
  instances.set(flags.join(), instance);
  return instance.requestAdapter(options);
}

const backends = {
  native: () => adapterFrom([], { powerPreference: "high-performance" }),
  opengles: () => {
    process.env.EGL_PLATFORM ??= "surfaceless";
    return adapterFrom(["backend=opengles"], { featureLevel: "compatibility" });
  },
};

/** The adapter of Vulkan, Metal or Direct3D, then that of OpenGL ES. `SKINDEPTH_BACKEND` picks one of the two. */
export async function* findAdapters(): AsyncGenerator<GPUAdapter> {
  for (const [name, request] of Object.entries(backends)) {
    const chosen = process.env.SKINDEPTH_BACKEND;
    if (chosen ? chosen !== name : name === "opengles" && process.platform !== "linux") continue;
    const adapter = await request();
    if (adapter) yield adapter;
  }
}

/** False on a Linux machine with no graphics device, where loading Dawn would only cost time and print warnings. */
export function mayHaveGpu(): boolean {
  if (process.platform !== "linux") return true;
  if (existsSync("/dev/nvidiactl") || existsSync("/dev/dxg")) return true;
  return existsSync("/dev/dri") && readdirSync("/dev/dri").some((name) => name.startsWith("render"));
}

export const gpuRemedy: string = "Install the optional package webgpu and a graphics driver, or use --device cpu.";
