/** The text files of potentiostats, told apart by their contents. */
import { InputError } from "../../errors.ts";
import { leadingNumber, numberFrom } from "../text.ts";
import { cellsOf, type Start } from "./dialect.ts";
import type { Instrument } from "./table.ts";

export interface Export extends Start {
  instrument: Instrument;
  delimiter: string;
  /** The file's lines, with those that hold no data emptied, where there are such among the rows. */
  lines?: string[];
  /** How many rows the header announces. */
  rows?: number;
}

type Recogniser = (lines: string[], file: string) => Export | undefined;

/** Instruments' headers are shorter than this. */
const headLines = 2000;

function lineMatching(lines: string[], pattern: RegExp): number {
  return lines.slice(0, headLines).findIndex((it) => pattern.test(it));
}

/** The number that follows a label in the header. */
function setting(lines: string[], label: RegExp, factor = 1): number | undefined {
  const rest = lines[lineMatching(lines, label)]?.replace(label, "").trim();
  const digits = rest && leadingNumber.exec(rest)?.[0];
  return digits ? factor * numberFrom(digits) : undefined;
}

function withoutData(file: string, instrument: string): InputError {
  return new InputError(`${file} is from ${instrument}, but ends before its data. Export it again.`);
}

function delimiterIn(line: string): string {
  return ["\t", ";", ","].find((it) => line.includes(it)) ?? " ";
}

const chInstruments: Recogniser = (lines, file) => {
  if (lineMatching(lines, /^Instrument Model:\s*CHI/i) < 0) return undefined;
  const name = "CH Instruments";
  const at = lineMatching(lines, /^(?:Potential|Time)\/\w+[\s,;]+\S/i);
  if (at < 0) throw withoutData(file, name);
  const delimiter = delimiterIn(lines[at]);
  const scanRate = setting(lines, /^Scan Rate \(V\/s\)\s*=/i);
  return {
    instrument: { name, scanRate, quietTime: setting(lines, /^Quiet Time \(sec\)\s*=/i) },
    delimiter,
    // The three currents of a pulse technique are headed Diff(i/A), For(i/A) and Rev(i/A).
    header: cellsOf(lines[at].replaceAll("(i/A)", "/A"), delimiter),
    headerLine: at + 1,
    first: at + 1,
    lines: lines.map((it) => (/^Segment \d+:/.test(it) ? "" : it)),
  };
};

/** Each cycle is a table of its own. Other tables, such as that of the open-circuit potential, are left out. */
const gamry: Recogniser = (lines, file) => {
  if (lines[0].trim() !== "EXPLAIN") return undefined;
  const name = "Gamry";
  const isCurve = /^CURVE\d*\tTABLE/;
  const at = lines.findIndex((it) => isCurve.test(it));
  if (at < 0 || at + 3 >= lines.length) throw withoutData(file, name);
  let opened = -Infinity;
  const rows = lines.map((line, i) => {
    if (/^\S/.test(line)) opened = isCurve.test(line) ? i : Infinity;
    return i > opened + 2 ? line.slice(1) : "";
  });
  const [header, units] = [1, 2].map((i) => cellsOf(lines[at + i].slice(1), "\t"));
  const scanRate = setting(lines, /^SCANRATE\tQUANT/, 1e-3);
  return {
    instrument: { name, scanRate, quietTime: setting(lines, /^EQDELAY\tQUANT/) },
    delimiter: "\t",
    header,
    units: units.map((it) => (/^(?:#|bits)$/.test(it) ? "" : it.replace(/ vs\. .*/, ""))),
    headerLine: at + 2,
    first: at + 3,
    lines: rows,
  };
};

const bioLogic: Recogniser = (lines, file) => {
  if (!/^(?:EC|BT)-Lab ASCII FILE/.test(lines[0])) return undefined;
  const name = "BioLogic EC-Lab";
  const headerLine = setting(lines, /^Nb header lines\s*:/) ?? 0;
  if (!lines[headerLine - 1]?.includes("\t")) throw withoutData(file, name);
  const unit = /(m?)V\/(s|mn)\s*$/.exec(lines[lineMatching(lines, /^dE\/dt unit/)] ?? "");
  const scanRate = unit
    ? setting(lines, /^dE\/dt\s+(?=\d)/, (unit[1] ? 1e-3 : 1) / (unit[2] === "s" ? 1 : 60))
    : undefined;
  const header = cellsOf(lines[headerLine - 1], "\t");
  return { instrument: { name, scanRate }, delimiter: "\t", header, headerLine, first: headerLine };
};

/** Curves stand side by side, under a row that has only their units. */
const palmSens: Recogniser = (lines, file) => {
  if (lineMatching(lines, /^Date and time measurement:/i) < 0) return undefined;
  const name = "PalmSens";
  const at = lineMatching(lines, /^(?:m?V|s)([,;\t])\S?A(?:\1|$)/);
  if (at < 0) throw withoutData(file, name);
  const delimiter = delimiterIn(lines[at]);
  const units = cellsOf(lines[at], delimiter);
  const curveNames = cellsOf(lines[at - 2] ?? "", delimiter).filter((_, i) => i % 2 === 0);
  const header = units.map((it) => (it === "s" ? "time" : it.endsWith("V") ? "potential" : "current"));
  return { instrument: { name, curveNames }, delimiter, header, units, headerLine: at + 1, first: at + 1 };
};

const nova: Recogniser = (lines) => {
  if (!/WE\(\d\)\.(?:Current|Potential)/.test(lines[0])) return undefined;
  const delimiter = delimiterIn(lines[0]);
  const header = cellsOf(lines[0], delimiter);
  return { instrument: { name: "Autolab NOVA" }, delimiter, header, headerLine: 1, first: 1 };
};

/** The "use" format, which DigiElch shares and other programs export. */
const digiSim: Recogniser = (lines, file) => {
  if (!/^source program:/i.test(lines[0])) return undefined;
  const name = "DigiSim";
  const announcement = /^number of (E|t)\s*\((\w+)\),\s*I\s*\((\w+)\) couples\s*:\s*(\d+)/i;
  const at = lineMatching(lines, announcement);
  const [, first, ...rest] = announcement.exec(lines[at] ?? "") ?? [];
  if (!first) throw withoutData(file, name);
  return {
    instrument: { name, scanRate: setting(lines, /^v \(V\/s\):/) },
    delimiter: ",",
    header: [first.toLowerCase() === "t" ? "time" : "potential", "current"],
    units: rest.slice(0, 2),
    headerLine: at + 1,
    first: at + 1,
    rows: Number(rest[2]),
  };
};

export function recogniseExport(lines: string[], file: string): Export | undefined {
  for (const recognise of [gamry, bioLogic, digiSim, nova, chInstruments, palmSens]) {
    const found = recognise(lines, file);
    if (found) return found;
  }
  return undefined;
}
