/** Undoes the compression and the predictor of a TIFF's block. */
import { unzlibSync } from "fflate";
import { InputError } from "../../errors.ts";
import { loadModestly } from "../../host/memory.ts";
import type { Directory } from "./tiff-directory.ts";

/** Gives at most `size` bytes. */
export type Codec = (bytes: Uint8Array, size: number) => Uint8Array;

export const [uncompressed, lerc] = [1, 34887];
const [clear, end, firstFree, tableSize] = [256, 257, 258, 4096];
const unread: Record<number, string> = {
  6: "old JPEG",
  34925: "LZMA",
  50001: "WebP",
  50002: "JPEG XL",
  52546: "JPEG XL",
};

/** TIFF 6.0, section 13. Each code stands for a stretch of the output so far, so no damage can make it loop. */
const lzw: Codec = (bytes, size) => {
  const out = new Uint8Array(size);
  const [starts, lengths] = [new Uint32Array(tableSize), new Uint32Array(tableSize)];
  let [at, width, next] = [0, 9, firstFree];
  for (let bit = 0; at < size && bit + width <= 8 * bytes.length; ) {
    const i = Math.floor(bit / 8);
    const code =
      (((bytes[i] << 16) | (bytes[i + 1] << 8) | bytes[i + 2]) >> (24 - width - (bit % 8))) & ((1 << width) - 1);
    bit += width;
    if (code === end || code >= next) break;
    if (code === clear) next = firstFree;
    else {
      const length = code < clear ? 1 : lengths[code];
      if (code < clear) out[at] = code;
      else for (let k = 0; k < length; k++) out[at + k] = out[starts[code] + k];
      // The new entry ends with the first byte of what follows.
      starts[next] = at;
      lengths[next] = length + 1;
      next = Math.min(next + 1, tableSize);
      at += length;
    }
    width = Math.min(32 - Math.clz32(next), 12);
  }
  return out.subarray(0, at);
};

const deflate: Codec = (bytes, size) => unzlibSync(bytes, { out: new Uint8Array(size) });

async function zstandard(): Promise<Codec> {
  const decoder = new (await import("zstddec")).ZSTDDecoder();
  await loadModestly(() => decoder.init());
  return (bytes, size) => decoder.decode(bytes, size);
}

/** For LERC, what wraps it. */
export async function codecOf(directory: Directory): Promise<Codec> {
  const code = directory.number("compression") ?? uncompressed;
  const wrapper = code === lerc ? (directory.number("lerc", 1) ?? 0) : undefined;
  if (code === uncompressed || wrapper === 0) return (bytes) => bytes;
  if (code === 5) return lzw;
  if (code === 8 || code === 32946 || wrapper === 1) return deflate;
  if (code === 50000 || wrapper === 2) return zstandard();
  if (code !== 7 && code !== 32773)
    throw new InputError(
      `${directory.input.path} is compressed with ${unread[code] ?? `method ${code}`}, which is not read. Rewrite it with gdal_translate -co COMPRESS=DEFLATE.`,
    );
  const tables = directory.numbers("jpegTables");
  const parameters = { JPEGTables: tables && Uint8Array.from(tables) };
  const decoder = await (await import("geotiff")).getDecoder(code, parameters as never);
  return (bytes) => new Uint8Array(decoder.decodeBlock(Uint8Array.from(bytes).buffer) as ArrayBuffer);
}

/** Predictor 2: each sample of a row, as an integer of any size, is a difference from the one `step` bytes before. */
export function addUp(row: Uint8Array, size: number, step: number, isLittle: boolean): void {
  for (let at = step; at < row.length; at += size) {
    for (let k = 0, carry = 0; k < size; k++) {
      const i = at + (isLittle ? k : size - 1 - k);
      carry = row[i] + row[i - step] + (carry >> 8);
      row[i] = carry;
    }
  }
}

/** Predictor 3: a row holds the differences of its samples' bytes, the highest of each first. It is left big-endian. */
export function regroup(row: Uint8Array, size: number, samples: number): void {
  addUp(row, 1, samples, true);
  const [planes, count] = [Uint8Array.from(row), row.length / size];
  for (let i = 0; i < count; i++) for (let k = 0; k < size; k++) row[i * size + k] = planes[k * count + i];
}
