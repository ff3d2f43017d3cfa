/** Reads one variable of a NetCDF-4 or HDF5 file. */

import { InputError } from "../errors.ts";
import { loadModestly } from "../host/memory.ts";
import type { ShapedArray } from "./npy.ts";

const h5wasm = await loadModestly(() => import("h5wasm").then((it) => it.ready.then(() => it.default)));
const library = await h5wasm.ready;
library.activate_throwing_error_handler();
/** In the library's own file system, which is in memory. */
const scratch = "/array.nc";

function variableOf(opened: InstanceType<typeof h5wasm.File>, file: string, name: string): ShapedArray {
  const dataset = opened.keys().includes(name) ? opened.get(name) : undefined;
  if (!(dataset instanceof h5wasm.Dataset))
    throw new InputError(`${file} has no variable ${name}. Set variable to one of: ${opened.keys().join(", ")}.`);
  const { value, shape, attrs } = dataset;
  if (!ArrayBuffer.isView(value))
    throw new InputError(`${name} in ${file} is not an array of numbers. Choose another variable.`);
  const attribute = (key: string, otherwise: number) => (attrs[key] ? Number(attrs[key].value) : otherwise);
  const [scale, offset, gap] = [
    attribute("scale_factor", 1),
    attribute("add_offset", 0),
    attribute("_FillValue", Number.NaN),
  ];
  const unpacked = (it: number | bigint) => (Number(it) === gap ? Number.NaN : Number(it) * scale + offset);
  return { shape: shape ?? [], values: Float64Array.from(value as ArrayLike<number | bigint>, unpacked) };
}

export function readNetcdfArray(bytes: Uint8Array, file: string, name: string): ShapedArray {
  library.FS.writeFile(scratch, bytes);
  let opened: InstanceType<typeof h5wasm.File> | undefined;
  try {
    opened = new h5wasm.File(scratch, "r");
    return variableOf(opened, file, name);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${file} cannot be read as NetCDF-4. If it is in the classic format, convert it with nccopy -k nc4.`,
    );
  } finally {
    opened?.close();
    library.FS.unlink(scratch);
  }
}
