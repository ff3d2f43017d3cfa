/** Text and numbers as people's programs save them. */
import { InputError } from "../errors.ts";

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows as a zero beside each Latin letter.
  const head = bytes.subarray(0, 400);
  const zeros = (parity: number) => head.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(1) > head.length / 4) return "utf-16le";
  return zeros(0) > head.length / 4 ? "utf-16be" : "utf-8";
}

/** Decodes UTF-8, UTF-16 or Windows-1252, drops the byte-order mark and ends every line with \n. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = encodingOf(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder(encoding).decode(bytes);
    // Windows-1252 hardly ever forms a valid sequence, so one that does marks UTF-8 with a stray byte.
    if (encoding === "utf-8" && !/[\u0080-\ufffc]/.test(text)) text = new TextDecoder("windows-1252").decode(bytes);
  }
  if (text.includes("\0")) throw new InputError(`${file} is not a text file. Save it as text, in UTF-8.`);
  return normaliseText(text);
}

export function normaliseText(text: string): string {
  // Ctrl-Z ends files from DOS programs.
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return body.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
}

/** A decimal number at the start of a text, with a point or a comma, and perhaps Fortran's `D` for the exponent. */
export const leadingNumber = /^[+\-−–]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eEdD][+\-−]?\d+(?![\d.]))?/;

/** The value of a text that `leadingNumber` matches. */
export function numberFrom(text: string): number {
  const plain = Number(text);
  return Number.isNaN(plain) ? Number(text.replace(/[−–]/g, "-").replace(",", ".").replace(/d/i, "e")) : plain;
}

/** `1,250` is a little over one in Paris and over a thousand in London. */
export function mayGroupThousands(text: string): boolean {
  return /^[+\-−–]?[1-9]\d{0,2},\d{3}$/.test(text);
}

/** A user's text, short enough to quote in a message and free of control characters. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}
