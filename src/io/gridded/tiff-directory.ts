/** The directories of a TIFF or BigTIFF file. A tag's values are read only when they are asked for. */
import { type Input, viewOf } from "./input.ts";
import { samplesIn, sizeOf } from "./samples.ts";

const tags = {
  subfile: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  stripOffsets: 273,
  samples: 277,
  rowsPerStrip: 278,
  stripBytes: 279,
  planar: 284,
  predictor: 317,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileBytes: 325,
  extraSamples: 338,
  format: 339,
  jpegTables: 347,
  pixelScale: 33550,
  tiePoints: 33922,
  transformation: 34264,
  geoKeys: 34735,
  geoDoubles: 34736,
  geoText: 34737,
  metadata: 42112,
  noData: 42113,
  lerc: 50674,
};
type Tag = keyof typeof tags;

/** By TIFF's codes. Text is bytes, and no tag that we read is a rational. */
const types = ["", "u1", "u1", "u2", "u4", "", "i1", "u1", "i2", "i4", "", "f4", "f8", "u4", "", "", "u8", "i8", "u8"];
const [mostDirectories, mostValues] = [64, 2 ** 24];

export interface Directory {
  input: Input;
  isLittle: boolean;
  number(tag: Tag, index?: number): number | undefined;
  numbers(tag: Tag): number[] | undefined;
  text(tag: Tag): string | undefined;
}

export function directoriesOf(input: Input): Directory[] {
  const isLittle = input.read(0, 1)[0] === 0x49;
  const run = (type: string, start: number, from: number, to: number) =>
    samplesIn(input, { type, isLittle, start, strides: [sizeOf(type)] }, [[from, to]]);
  const one = (type: string, at: number) => run(type, at, 0, 1)[0];
  const [pointer, counter] = one("u2", 2) === 43 ? ["u8", "u8"] : ["u4", "u2"];
  const word = sizeOf(pointer);
  const entrySize = 4 + 2 * word;
  const found: Directory[] = [];
  for (let at = one(pointer, word); at > 0 && found.length < mostDirectories; ) {
    const [length, first] = [one(counter, at), at + sizeOf(counter)];
    const table = viewOf(input, first, Math.min(length, 2 ** 16) * entrySize);
    const entry = (tag: Tag) => {
      for (let i = 0; i < table.byteLength; i += entrySize) {
        if (table.getUint16(i, isLittle) !== tags[tag]) continue;
        const [type, count] = [types[table.getUint16(i + 2, isLittle)], one(pointer, first + i + 4)];
        if (!type) throw new Error(`its tag ${tags[tag]} has an unknown type`);
        const place = first + i + 4 + word;
        return { type, count, start: count * sizeOf(type) > word ? one(pointer, place) : place };
      }
      return undefined;
    };
    const entries = new Map((Object.keys(tags) as Tag[]).map((it) => [it, entry(it)]));
    const values = (tag: Tag, from = 0, to = mostValues) => {
      const it = entries.get(tag);
      return it && from < it.count ? run(it.type, it.start, from, Math.min(to, it.count)) : undefined;
    };
    found.push({
      input,
      isLittle,
      number: (tag, index = 0) => values(tag, index, index + 1)?.[0],
      numbers: (tag) => entries.get(tag) && Array.from(values(tag) ?? []),
      text: (tag) =>
        entries.get(tag) && new TextDecoder().decode(Uint8Array.from(values(tag) ?? [])).replace(/\0$/, ""),
    });
    at = one(pointer, first + table.byteLength);
  }
  if (found.length === 0) throw new Error("it has no image");
  return found;
}
