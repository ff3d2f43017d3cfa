/** Writes HDF5 straight to the disk, so that a file may be larger than memory. */
import h5wasm, { type File } from "h5wasm/node";
import { replaceFile } from "./files.ts";

export async function writeHdf5(path: string, write: (open: () => File) => void): Promise<void> {
  // By default HDF5 prints its errors and carries on, which would pass a full disk for success.
  (await h5wasm.ready).activate_throwing_error_handler();
  await replaceFile(path, async (temporary) => write(() => new h5wasm.File(temporary, "w", { track_order: true })));
}
