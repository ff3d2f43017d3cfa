/** A file that is read in parts, so that a window of a large map costs no more than its own bytes. */
import { InputError, messageOf, RunError } from "../../errors.ts";

export interface Input {
  path: string;
  size: number;
  /** Fewer bytes where the file ends. They must not be changed. */
  read(start: number, length: number): Uint8Array;
  /** A file in the same folder, if it is there. */
  beside(name: string): Input | undefined;
}

export function inputOf(bytes: Uint8Array, path: string, beside: Input["beside"] = () => undefined): Input {
  return { path, size: bytes.length, read: (start, length) => bytes.subarray(start, start + length), beside };
}

export const baseName = (path: string) => path.replace(/^.*[\\/]/s, "");
export const stemOf = (path: string) => baseName(path).replace(/\.[^.]*$/, "");

/** Archives change the case of names, and leave those within labels as they were. */
export function besideInAnyCase(input: Input, name: string): Input | undefined {
  const own = baseName(name);
  const ending = (change: (text: string) => string) => own.replace(/\.[^.]*$/, change);
  const names = [own, own.toLowerCase(), own.toUpperCase(), ending((it) => it.toUpperCase())];
  return names.reduce<Input | undefined>((found, it) => found ?? input.beside(it), undefined);
}

export function checkSize({ path, size }: Input, end: number): void {
  if (!(end <= size))
    throw new InputError(`${path} is truncated: it has ${size} bytes of at least ${end}. Copy or download it again.`);
}

export function viewOf(input: Input, start: number, length: number): DataView {
  if (!(Number.isInteger(start) && start >= 0 && length >= 0)) throw new Error("it points outside itself");
  checkSize(input, start + length);
  const bytes = input.read(start, length);
  return new DataView(bytes.buffer, bytes.byteOffset, length);
}

/** The start of a file, a character for each byte. */
export const headOf = (input: Input, length: number) => new TextDecoder("latin1").decode(input.read(0, length));

/** Blames the file for whatever a parser or a decoder throws. */
export function guarded(file: string): (error: unknown) => never {
  return (error) => {
    if (error instanceof InputError || error instanceof RunError) throw error;
    throw new InputError(
      `${file} is truncated or damaged (${messageOf(error).split("\n")[0]}). Copy it again, or rewrite it with gdal_translate.`,
    );
  };
}
