/** One sheet of an xlsx workbook (ECMA-376), as lines with tabs between the cells and with dates in ISO 8601. */
import { unzipSync } from "fflate";
import { Parser } from "saxen";
import { InputError, messageOf } from "../../errors.ts";
import { quote } from "../text.ts";

type Attributes = Record<string, string>;
interface Listener {
  open?(tag: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(tag: string): void;
}

/** Of one part, unpacked. A million rows of five columns take about 200 MiB. */
const maxPartBytes = 2 ** 29 - 2 ** 20;
const [maxRows, maxColumns] = [2 ** 20, 2 ** 14];
const maxCells = 2 ** 27;
const millisecondsPerDay = 864e5;

export function isWorkbook(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3 && bytes[3] === 4;
}

function visit(bytes: Uint8Array, part: string, listener: Listener): void {
  const [contents] = Object.values(
    unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (name === part && originalSize > maxPartBytes) throw new Error("a sheet unpacks to over 511 MiB");
        return name === part;
      },
    }),
  );
  if (!contents) return;
  const local = (name: string) => name.slice(name.indexOf(":") + 1);
  const parser = new Parser();
  parser.on("openTag", (tag, attributes, decode) => {
    const found = Object.entries(attributes()).map(([name, value]) => [local(name), decode(value)]);
    listener.open?.(local(tag), Object.fromEntries(found));
  });
  parser.on("text", (text, decode) => listener.text?.(decode(text)));
  parser.on("closeTag", (tag) => listener.close?.(local(tag)));
  parser.parse(new TextDecoder().decode(contents));
}

function elementsOf(bytes: Uint8Array, part: string, ...tags: string[]): [string, Attributes][] {
  const found: [string, Attributes][] = [];
  visit(bytes, part, { open: (tag, attributes) => tags.includes(tag) && found.push([tag, attributes]) });
  return found;
}

/** Gathers the text of `t` and `v` elements, less phonetic hints. */
function gathering(listener: Listener, add: (text: string) => void): Listener {
  let [isInside, isHint] = [false, false];
  return {
    open(tag, attributes) {
      isHint ||= tag === "rPh";
      isInside = !isHint && (tag === "t" || tag === "v");
      listener.open?.(tag, attributes);
    },
    text: (text) => isInside && add(text),
    close(tag) {
      [isInside, isHint] = [false, isHint && tag !== "rPh"];
      listener.close?.(tag);
    },
  };
}

function sharedStringsOf(bytes: Uint8Array): string[] {
  const strings: string[] = [];
  const open = (tag: string) => tag === "si" && strings.push("");
  visit(
    bytes,
    "xl/sharedStrings.xml",
    gathering({ open }, (text) => (strings[strings.length - 1] += text)),
  );
  return strings;
}

/** For each cell style, whether it shows a number as a date or as a time alone. */
function clockStylesOf(bytes: Uint8Array): ("date" | "time" | undefined)[] {
  const elements = elementsOf(bytes, "xl/styles.xml", "numFmt", "cellXfs", "xf");
  const codes = new Map(elements.map(([, it]) => [it.formatCode && it.numFmtId, it.formatCode]));
  return elements.slice(elements.findIndex(([tag]) => tag === "cellXfs") + 1).map(([, { numFmtId = "0" }]) => {
    const id = Number(numFmtId);
    const code = codes.get(numFmtId)?.replace(/"[^"]*"|\\.|\[(?!h+\])[^\]]*\]|general/gi, "") ?? "";
    if (/[yd]/i.test(code) || (id >= 14 && id <= 17) || id === 22) return "date";
    return /[hs]/i.test(code) || (id >= 18 && id <= 21) || (id >= 45 && id <= 47) ? "time" : undefined;
  });
}

function clockText(days: number, style: "date" | "time", epoch: number): string {
  const milliseconds = Math.round(days * millisecondsPerDay);
  if (style === "date") return new Date(epoch + milliseconds).toISOString();
  return `${Math.floor(milliseconds / 36e5)}${new Date(milliseconds).toISOString().slice(13, -1)}`;
}

function linesOf(bytes: Uint8Array, part: string, epoch: number): string[] {
  const [strings, styles] = [sharedStringsOf(bytes), clockStylesOf(bytes)];
  const lines: string[] = [];
  let [cells, cell, text, row, total]: [string[], Attributes, string, number, number] = [[], {}, "", 0, 0];
  const shown = (): string => {
    const style = (cell.t ?? "n") === "n" && text ? styles[Number(cell.s ?? 0)] : undefined;
    if (style) return clockText(Number(text), style, epoch);
    if (cell.t === "b") return text === "1" ? "TRUE" : "FALSE";
    return (cell.t === "s" ? strings[Number(text)] : text).replace(/[\t\n\r]/g, " ").replaceAll('"', "″");
  };
  const listener: Listener = {
    open(tag, attributes) {
      if (tag === "row") [cells, row] = [[], Number(attributes.r ?? row + 1)];
      if (tag === "c") [cell, text] = [attributes, ""];
    },
    close(tag) {
      if (tag === "c" && text) {
        const letters = [...(/^[A-Z]*/.exec(cell.r ?? "")?.[0] ?? "")];
        const column = letters.reduce((sum, it) => 26 * sum + it.charCodeAt(0) - 64, 0) || cells.length + 1;
        total += Math.max(column - cells.length, 1);
        if (!(column <= maxColumns && row <= maxRows && total <= maxCells)) throw new Error("it has too many cells");
        cells[column - 1] = shown();
      } else if (tag === "c" && !cell.r) cells.push("");
      if (tag === "row" && cells.length > 0) lines[row - 1] = cells.join("\t");
    },
  };
  visit(
    bytes,
    part,
    gathering(listener, (more) => (text += more)),
  );
  return Array.from(lines, (it) => it ?? "");
}

function read(bytes: Uint8Array, file: string, wanted: string | number | undefined): { name: string; lines: string[] } {
  const book = elementsOf(bytes, "xl/workbook.xml", "sheet", "workbookPr");
  const links = new Map(
    elementsOf(bytes, "xl/_rels/workbook.xml.rels", "Relationship").map(([, it]) => [it.Id, it.Target]),
  );
  const epoch = book.some(([, it]) => /^(?:1|true)$/.test(it.date1904)) ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const sheets = book.flatMap(([tag, it]) => (tag === "sheet" ? [it] : []));
  if (sheets.length === 0) throw new Error("it is an archive of another kind");
  const isWanted = ({ name, state }: Attributes, i: number) =>
    wanted === undefined
      ? !state?.match(/hidden/i)
      : wanted === i + 1 || name.toLowerCase() === String(wanted).toLowerCase();
  const found = sheets.filter(isWanted).map(({ name, id }) => {
    const target = links.get(id) ?? "";
    return { name, lines: linesOf(bytes, target.startsWith("/") ? target.slice(1) : `xl/${target}`, epoch) };
  });
  const numeric = found.filter(
    ({ lines }) => lines.filter((it) => /(?:^|\t)-?\d[\d.e+-]*(?:\t|$)/i.test(it)).length > 0,
  );
  if (numeric.length === 1 || (numeric.length === 0 && found.length > 0)) return numeric[0] ?? found[0];
  const cause = wanted === undefined ? "has numbers on several sheets" : `has no sheet ${quote(String(wanted))}`;
  throw new InputError(
    `${file} ${cause}. Set sheet beside the file to one of: ${sheets.map((it) => quote(it.name)).join(", ")}.`,
  );
}

/** Without `wanted`, the one visible sheet that holds numbers. */
export function sheetAsText(bytes: Uint8Array, file: string, wanted: string | number | undefined) {
  try {
    const { name, lines } = read(bytes, file, wanted);
    return { name, text: `${lines.join("\n")}\n`, encoding: "utf-8" };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${file} cannot be read as a workbook: ${messageOf(error)}. Save it again, as xlsx or CSV.`);
  }
}
