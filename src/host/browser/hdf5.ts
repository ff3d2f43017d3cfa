/** Writes HDF5 in the library's own file system, which is in memory. */
import h5wasm from "h5wasm";
import type * as Node from "../hdf5.ts";
import { replaceFileWith } from "./files.ts";

const scratch = "/result.nc";

export const writeHdf5: typeof Node.writeHdf5 = async (path, write, signal) => {
  const library = await h5wasm.ready;
  library.activate_throwing_error_handler();
  for (const _ of write(() => new h5wasm.File(scratch, "w", { track_order: true }))) signal?.throwIfAborted();
  const bytes = library.FS.readFile(scratch);
  library.FS.unlink(scratch);
  await replaceFileWith(path, [bytes]);
};
