/** The variables of a NetCDF file in the classic formats: CDF-1, CDF-2 with 64-bit offsets, and CDF-5. */
import type { Attributes } from "../crs/grid-mapping.ts";
import { stridesOf } from "./array.ts";
import type { Variable } from "./cf.ts";
import { type Input, viewOf } from "./input.ts";
import { samplesIn, sizeOf } from "./samples.ts";

const text = "c1";
const types = ["", "i1", text, "i2", "i4", "f4", "f8", "u1", "u2", "u4", "i8", "u8"];
const [mostEntries, mostValues, mostDimensions] = [2 ** 16, 2 ** 24, 32];

const padded = (bytes: number) => 4 * Math.ceil(bytes / 4);

class Header {
  private readonly input: Input;
  private readonly version: number;
  private at = 4;

  constructor(input: Input) {
    this.input = input;
    this.version = input.read(3, 1)[0];
  }

  count(most = Infinity): number {
    const [count] = this.numbers(this.version === 5 ? "u8" : "u4", 1);
    if (count > most) throw new Error(`its header has a count of ${count}, beyond the limit of ${most}`);
    return count;
  }

  offset(): number {
    return this.numbers(this.version === 1 ? "u4" : "u8", 1)[0];
  }

  type(): string {
    const type = types[this.numbers("u4", 1)[0]];
    if (!type) throw new Error("its header has an unknown type");
    return type;
  }

  text(): string {
    const length = this.count(mostValues);
    const bytes = viewOf(this.input, this.at, length);
    this.at += padded(length);
    return new TextDecoder().decode(bytes).replaceAll("\0", "");
  }

  list<T>(entry: (name: string) => T): T[] {
    this.at += 4;
    return Array.from({ length: this.count(mostEntries) }, () => entry(this.text()));
  }

  attributes(): Attributes {
    const entries = this.list((name) => {
      const type = this.type();
      return [name, type === text ? this.text() : this.numbers(type, this.count(mostValues))];
    });
    return Object.fromEntries(entries);
  }

  private numbers(type: string, count: number): number[] {
    const layout = { type, isLittle: false, start: this.at, strides: [sizeOf(type)] };
    this.at += padded(count * sizeOf(type));
    return Array.from(samplesIn(this.input, layout, [[0, count]]));
  }
}

export function classicVariables(input: Input): Variable[] {
  const header = new Header(input);
  const records = header.count();
  const dimensions = header.list((name) => ({ name, length: header.count() }));
  header.attributes();
  const entries = header.list((name) => {
    const own = Array.from(
      { length: header.count(mostDimensions) },
      () => dimensions[header.count(dimensions.length - 1)],
    );
    const [attributes, type, , start] = [header.attributes(), header.type(), header.count(), header.offset()];
    const shape = own.map((it) => it.length || records);
    const strides = stridesOf(shape, sizeOf(type));
    return { name, own, attributes, type, start, shape, strides, isRecord: own[0]?.length === 0 };
  });
  // A record holds a slab of each variable that has the unlimited dimension, padded unless it is the only one.
  const slabs = entries.filter((it) => it.isRecord).map((it) => it.strides[0]);
  const recordBytes = slabs.length === 1 ? slabs[0] : slabs.reduce((sum, it) => sum + padded(it), 0);
  return entries.map(({ name, own, attributes, type, start, shape, strides, isRecord }) => {
    const steps = isRecord ? [recordBytes, ...strides.slice(1)] : strides;
    const layout = { type, isLittle: false, start, strides: own.length > 0 ? steps : [1] };
    return {
      name,
      dimensions: own.map((it) => it.name),
      shape,
      type: type === text ? undefined : type,
      attributes,
      stored: (spans) => samplesIn(input, layout, own.length > 0 ? spans : [[0, 1]]),
    };
  });
}
