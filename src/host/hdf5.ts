/** Writes HDF5 straight to the disk, so that a file may be larger than memory. */
import type { File } from "h5wasm/node";
import { replaceFiles, type Steps } from "./files.ts";
import { loadModestly } from "./memory.ts";

const h5wasm = await loadModestly(() => import("h5wasm/node").then((it) => it.ready.then(() => it.default)));

export async function writeHdf5(path: string, write: (open: () => File) => Steps, signal?: AbortSignal): Promise<void> {
  // By default HDF5 prints its errors and carries on, which would pass a full disk for success.
  (await h5wasm.ready).activate_throwing_error_handler();
  await replaceFiles([[path, (partial) => write(() => new h5wasm.File(partial, "w", { track_order: true }))]], signal);
}
