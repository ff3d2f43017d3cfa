/** The labels of PDS3 and ISIS: lines of `KEY = value <unit>` in nested objects and groups, up to `END`. */
import { InputError } from "../../errors.ts";
import { metresIn, plainName } from "../crs/crs.ts";
import { besideInAnyCase, headOf, type Input } from "./input.ts";

const [longest, deepest] = [2 ** 22, 32];
const statement =
  /\/\*[\s\S]*?(?:\*\/|$)|#.*|(?<![\w:^])(\^?[\w:]+)(?:\s*=\s*("[^"]*"|'[^'\n]*'|\([^()=]*\)|\{[^{}=]*\}|[^\s<]+)(?:[ \t]*<([^>\n]*)>)?)?/g;

/** Keys and names are matched without case or underscores, but for a pointer's `^`. */
const keyOf = (name: string) => (name.startsWith("^") ? "^" : "") + plainName(name);

export class Label {
  readonly name: string;
  readonly children: Label[] = [];
  readonly entries = new Map<string, { value: string; unit?: string }>();

  constructor(name: string) {
    this.name = keyOf(name);
  }

  /** The first object or group of this name, at any depth. */
  find(name: string): Label | undefined {
    return this.where((it) => it.name === keyOf(name));
  }

  where(holds: (label: Label) => boolean): Label | undefined {
    return holds(this) ? this : this.children.map((it) => it.where(holds)).find((it) => it);
  }

  text(key: string): string | undefined {
    const value = this.entries.get(keyOf(key))?.value;
    return value === undefined || /^(N\/A|UNK|NULL)$/i.test(value) ? undefined : value;
  }

  unit(key: string): string | undefined {
    return this.entries.get(keyOf(key))?.unit;
  }

  number(key: string): number | undefined {
    const text = this.text(key);
    return text === undefined ? undefined : Number(text.replace(/<.*/, ""));
  }

  /** `usual` is the metres in a length that has no unit. */
  metres(key: string, usual: number): number {
    const unit = this.unit(key);
    const length = (this.number(key) ?? Number.NaN) * ((unit ? metresIn(unit) : usual) ?? Number.NaN);
    if (length > 0) return length;
    throw new Error(`its ${key} is not a length`);
  }
}

export function labelOf(input: Input): Label {
  const open = [new Label("")];
  for (const [, key, written, unit] of headOf(input, longest).matchAll(statement)) {
    const [word, current] = [keyOf(key ?? ""), open[open.length - 1]];
    const value = written?.replace(/^["']|["']$/g, "").trim();
    if (word === "end" && value === undefined) break;
    if (/^end(object|group)$/.test(word)) open.length = Math.max(open.length - 1, 1);
    else if (value === undefined) continue;
    else if (!/^(begin)?(object|group)$/.test(word)) current.entries.set(word, { value, unit });
    else {
      const child = new Label(value);
      current.children.push(child);
      if (open.push(child) > deepest) throw new Error(`its label is nested over ${deepest} deep`);
    }
  }
  return open[0];
}

/** The file that a detached label describes. */
export function dataBeside(label: Input, name: string): Input {
  const data = besideInAnyCase(label, name);
  if (data) return data;
  throw new InputError(`${label.path} is the label of ${name}, which is not beside it. Put the two in one folder.`);
}

export function unreadIn({ path }: Input, what: string): InputError {
  return new InputError(`${path} has ${what}, which is not read. Convert it to GeoTIFF with gdal_translate.`);
}
