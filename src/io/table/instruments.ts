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
  const legs = Number(/\d+/.exec(lines.findLast((it) => /^Segment \d+:/.test(it)) ?? "")?.[0] ?? 0);
  const run = { from: setting(lines, /^Init E \(V\)\s*=/i), legs };
  return {
    instrument: { name, scanRate, quietTime: setting(lines, /^Quiet Time \(sec\)\s*=/i), run },
    delimiter,
    // The three currents of a pulse technique are headed Diff(i/A), For(i/A) and Rev(i/A).
    header: cellsOf(lines[at].replaceAll("(i/A)", "/A"), delimiter),
    headerLine: at + 1,
    first: at + 1,
    lines: lines.map((it) => (/^Segment \d+:/.test(it) ? "" : it)),
  };
};

/**
 * Each cycle is a table of its own, and each working electrode's tables have its name, which makes them a curve beside
 * the others'. Other tables, such as that of the open-circuit potential, are left out.
 */
const gamry: Recogniser = (lines, file) => {
  if (lines[0].trim() !== "EXPLAIN") return undefined;
  const name = "Gamry";
  const curveOf = (line: string) => /^CURVE[ _]?([^\t]*?)\d*\tTABLE/.exec(line)?.[1];
  const at = lines.findIndex((it) => curveOf(it) !== undefined);
  if (at < 0 || at + 3 >= lines.length) throw withoutData(file, name);
  const curves = new Map<string, { header: string[]; units: string[]; rows: number[] }>();
  for (let i = at, opened = at; i < lines.length; i++) {
    if (/^\S/.test(lines[i])) opened = i;
    const own = curveOf(lines[opened]);
    if (own === undefined || i <= opened + 2 || !lines[i].trim()) continue;
    const cells = (below: number) => cellsOf(lines[opened + below].slice(1), "\t");
    if (!curves.has(own)) curves.set(own, { header: cells(1), units: cells(2), rows: [] });
    curves.get(own)?.rows.push(i);
  }
  const all = [...curves.values()];
  if (all.length === 0) throw withoutData(file, name);
  const joined = lines.map(() => "");
  for (const [row, line] of all.reduce((a, b) => (b.rows.length > a.rows.length ? b : a)).rows.entries())
    joined[line] = all.map((it) => lines[it.rows[row]]?.slice(1) ?? "\t".repeat(it.header.length - 1)).join("\t");
  const [scanRate, step] = [/^SCANRATE\tQUANT/, /^STEPSIZE\tQUANT/].map((it) => setting(lines, it, 1e-3));
  const quietTime = setting(lines, /^EQDELAY\tQUANT/);
  return {
    instrument: { name, scanRate, quietTime, isStepped: step !== undefined, curveNames: [...curves.keys()] },
    delimiter: "\t",
    header: all.flatMap((it) => it.header),
    units: all.flatMap((it) => it.units).map((it) => (/^(?:#|bits)$/.test(it) ? "" : it.replace(/ vs\. .*/, ""))),
    headerLine: at + 2,
    first: at + 3,
    lines: joined,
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
  return {
    instrument: { name, curveNames, isStepped: true },
    delimiter,
    header,
    units,
    headerLine: at + 1,
    first: at + 1,
  };
};

const nova: Recogniser = (lines) => {
  if (!/WE\(\d\)\.(?:Current|Potential)/.test(lines[0])) return undefined;
  const delimiter = delimiterIn(lines[0]);
  const header = cellsOf(lines[0], delimiter);
  return { instrument: { name: "Autolab NOVA", isStepped: true }, delimiter, header, headerLine: 1, first: 1 };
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
