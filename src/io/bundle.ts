/**
 * The format of checkpoints and of a store's own records: plain data with typed arrays in it, under a checksum.
 *
 * A bundle is a gzip stream. It holds the length of a JSON text as a little-endian u32, that text, and then the arrays'
 * bytes, each starting on a multiple of 8. The text is { format, value }, where an array is { $array: type, at, length }.
 */
import { InputError } from "../errors.ts";
import { bytesOf } from "../host/bytes.ts";
import { type Folder, sealed, unsealed } from "../host/folder.ts";
import { type ArrayType, arrayTypes, typeOfArray } from "../result/store.ts";

/** Raise this only together with a migration in `readBundle`, and a stored sample in the tests. */
export const storedFormat = 1;

const aligned = (bytes: number) => 8 * Math.ceil(bytes / 8);

export function bundle(value: unknown): Uint8Array {
  const arrays: { at: number; bytes: Uint8Array }[] = [];
  let size = 0;
  const json = JSON.stringify({ format: storedFormat, value }, (_, it) => {
    if (!ArrayBuffer.isView(it)) return it;
    const at = size;
    arrays.push({ at, bytes: bytesOf(it) });
    size += aligned(it.byteLength);
    return { $array: typeOfArray(it), at, length: (it as Uint8Array).length };
  });
  const text = new TextEncoder().encode(json);
  const start = aligned(4 + text.length);
  const whole = new Uint8Array(start + size);
  new DataView(whole.buffer).setUint32(0, text.length, true);
  whole.set(text, 4);
  for (const { at, bytes } of arrays) whole.set(bytes, start + at);
  return sealed(whole);
}

/** Undefined if the file is missing or damaged. */
export function readBundle<T>(folder: Folder, name: string): T | undefined {
  const whole = unsealed(folder.read(name));
  let parsed: { format: number; value: T };
  try {
    const length = new DataView((whole as Uint8Array).buffer).getUint32(0, true);
    parsed = JSON.parse(new TextDecoder().decode(whole?.subarray(4, 4 + length)), (_, it) =>
      it?.$array
        ? new arrayTypes[it.$array as ArrayType](whole?.buffer as ArrayBuffer, aligned(4 + length) + it.at, it.length)
        : it,
    );
  } catch {
    return undefined;
  }
  if (parsed.format > storedFormat) {
    throw new InputError(
      `${folder.path} was written by a newer skindepth, in format ${parsed.format}. Upgrade to read it.`,
    );
  }
  return parsed.value;
}
