/** Windows of one band of a TIFF image. Only the tiles or strips within a window are read. */
import { InputError } from "../../errors.ts";
import { bytesOf } from "../../host/bytes.ts";
import { countIn, inMemory, rasterAxes, type Span } from "./array.ts";
import { checkSize, inputOf } from "./input.ts";
import { fromBlocks, isSampleType, samplesIn } from "./samples.ts";
import { addUp, codecOf, lerc, regroup, uncompressed } from "./tiff-codecs.ts";
import type { Directory } from "./tiff-directory.ts";

/** Of a compressed tile or strip, once unpacked. */
const maxBlockBytes = 2 ** 30;

/** Unsigned integers of any width, highest bit first. `step` and `first` are in bits. */
function packedIn(bytes: Uint8Array, rowBytes: number, bits: number, step: number, first: number, spans: Span[]) {
  const values = new Float64Array(countIn(spans));
  for (let row = spans[0][0], i = 0; row < spans[0][1]; row++)
    for (let column = spans[1][0]; column < spans[1][1]; column++, i++)
      for (let bit = column * step + first, end = bit + bits; bit < end; bit++)
        values[i] = 2 * values[i] + ((bytes[row * rowBytes + (bit >> 3)] >> (7 - (bit & 7))) & 1);
  return values;
}

/** A block that the file leaves out holds `absent`. */
export async function bandOf(image: Directory, band: number, absent: number): Promise<(spans: Span[]) => Float64Array> {
  const { input, number } = image;
  const refuse = (what: string) => new InputError(`${input.path} has ${what}. Rewrite it with gdal_translate.`);
  const [columns = 0, rows = 0, bits = 1] = [number("width"), number("height"), number("bits")];
  const isTiled = number("tileWidth") !== undefined;
  const width = number("tileWidth") ?? columns;
  const height = number("tileHeight") ?? Math.min(number("rowsPerStrip") ?? rows, rows);
  const isPlanar = number("planar") === 2;
  const [samples, own] = isPlanar ? [1, 0] : [number("samples") ?? 1, band];
  const kind = " uifu"[number("format") ?? 1];
  const [size, type] = [bits / 8, `${kind}${bits / 8}`];
  const isPacked = !isSampleType(type);
  if (isPacked && !(kind === "u" && bits > 0 && bits < 32))
    throw refuse(`${kind ? "" : "complex "}samples of ${bits} bits, which are not read`);
  if (number("fillOrder") === 2) throw refuse("its bits in reverse order, which is not read");
  const compression = number("compression") ?? uncompressed;
  const predictor = [5, 8, 32946, 50000].includes(compression) ? (number("predictor") ?? 1) : 1;
  if (predictor > 3 || (predictor > 1 && isPacked)) throw refuse(`the predictor ${predictor}, which is not read`);
  const rowBytes = Math.ceil((width * samples * bits) / 8);
  const isPlain = compression === uncompressed && !isPacked;
  if (!isPlain && height * rowBytes > maxBlockBytes) throw refuse("blocks beyond the limit of 1 GiB");
  const codec = await codecOf(image);
  const decodeLerc = compression === lerc ? (await import("lerc")).default.decode : undefined;
  const layout = { type, isLittle: image.isLittle && predictor !== 3, strides: [rowBytes, samples * size] };

  const fromLerc = (bytes: Uint8Array, within: Span[]) => {
    const block = decodeLerc?.(Uint8Array.from(bytes).buffer, { returnPixelInterleavedDims: true });
    if (block?.width !== width || block.height < within[0][1]) throw new Error("a block has the wrong size");
    const [pixels, cells] = [block.pixels[0], width * block.height];
    // libtiff packs the bytes of a big-endian file as if they were little-endian.
    const memory = bytesOf(pixels);
    for (let at = 0; !image.isLittle && at < memory.length; at += size) memory.subarray(at, at + size).reverse();
    // An alpha band may be stored as the mask.
    const depth = pixels.length / cells;
    const values = new Float64Array(cells).map((_, i) =>
      block.mask?.[i] === 0 ? Number.NaN : own < depth ? pixels[i * depth + own] : 1,
    );
    return inMemory(input.path, rasterAxes(block.height, width), values).stored(within);
  };

  const part = (row: number, column: number, within: Span[]) => {
    const index = ((isPlanar ? band * Math.ceil(rows / height) : 0) + row) * Math.ceil(columns / width) + column;
    const start = number(isTiled ? "tileOffsets" : "stripOffsets", index);
    const length = number(isTiled ? "tileBytes" : "stripBytes", index);
    if (start === undefined || length === undefined) throw new Error("a block is not listed");
    if (length === 0) return new Float64Array(countIn(within)).fill(absent);
    checkSize(input, start + length);
    if (isPlain) return samplesIn(input, { ...layout, start: start + own * size }, within);
    // LERC can be larger than what it packs.
    const bytes = codec(input.read(start, length), decodeLerc ? 2 * height * rowBytes + 4096 : height * rowBytes);
    if (decodeLerc) return fromLerc(bytes, within);
    if (bytes.length < within[0][1] * rowBytes) throw new Error("a block unpacks to too few bytes");
    if (isPacked) return packedIn(bytes, rowBytes, bits, samples * bits, own * bits, within);
    for (let i = within[0][0]; predictor > 1 && i < within[0][1]; i++) {
      const line = bytes.subarray(i * rowBytes, (i + 1) * rowBytes);
      if (predictor === 2) addUp(line, size, samples * size, image.isLittle);
      else regroup(line, size, samples);
    }
    return samplesIn(inputOf(bytes, input.path), { ...layout, start: own * size }, within);
  };
  return (spans) => fromBlocks(spans, [height, width], part);
}
