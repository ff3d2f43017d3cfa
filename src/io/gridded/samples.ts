/** Numbers as binary files store them: at even strides, or in blocks. */
import { countIn, forEachRow, type Span } from "./array.ts";
import { type Input, viewOf } from "./input.ts";

type Getter = (view: DataView, at: number, isLittle: boolean) => number;

function half(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size = exponent === 31 ? Number.NaN : exponent ? 2 ** (exponent - 15) * (1 + fraction) : 2 ** -14 * fraction;
  return bits >> 15 ? -size : size;
}

/** By NumPy's codes: a letter for the kind, and the size in bytes. */
const getters: Record<string, Getter> = {
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  f2: (view, at, little) => half(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

export const isSampleType = (type: string) => Object.hasOwn(getters, type);
export const sizeOf = (type: string) => Number(type.slice(1));

/** The real that has these bits, as labels write their special values. */
export function realWithBits(bits: bigint, type: string): number {
  const view = new DataView(BigUint64Array.of(bits).buffer);
  return getters[type](view, 0, true);
}

export interface Layout {
  type: string;
  isLittle: boolean;
  /** In bytes: the place of the first sample, and the step along each axis. */
  start: number;
  strides: number[];
}

export function samplesIn(input: Input, { type, isLittle, start, strides }: Layout, spans: Span[]): Float64Array {
  const get = getters[type];
  const [length, step] = [countIn(spans.slice(-1)), strides[strides.length - 1]];
  if (!(countIn(spans) <= input.size && step > 0)) throw new Error("it has fewer bytes than values");
  const values = new Float64Array(countIn(spans));
  if (values.length === 0) return values;
  forEachRow(spans, strides, (place, index) => {
    const row = viewOf(input, start + place, (length - 1) * step + sizeOf(type));
    for (let i = 0; i < length; i++) values[index + i] = get(row, i * step, isLittle);
  });
  return values;
}

/** A window of a map that is stored in blocks. `part` gives a window of the block at a row and a column of blocks. */
export function fromBlocks(
  spans: Span[],
  size: [height: number, width: number],
  part: (row: number, column: number, within: Span[]) => Float64Array,
): Float64Array {
  if (!size.every((it) => Number.isInteger(it) && it > 0)) throw new Error("its blocks have no size");
  const [[top, bottom], [left, right]] = spans;
  const values = new Float64Array(countIn(spans));
  for (let row = Math.floor(top / size[0]); row * size[0] < bottom; row++) {
    for (let column = Math.floor(left / size[1]); column * size[1] < right; column++) {
      const corner = [row * size[0], column * size[1]];
      const within = spans.map(
        ([from, to], i): Span => [Math.max(from - corner[i], 0), Math.min(to - corner[i], size[i])],
      );
      const [found, width] = [part(row, column, within), countIn(within.slice(1))];
      const start = (corner[0] - top) * (right - left) + corner[1] - left;
      forEachRow(within, [right - left, 1], (place, index) =>
        values.set(found.subarray(index, index + width), start + place),
      );
    }
  }
  return values;
}
