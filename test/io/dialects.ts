/** Writes a table of numbers in a random dialect. */
import { strToU8, zipSync } from "fflate";
import { range } from "../support/numbers.ts";

/** Name, unit as written, SI unit, and the factor and offset that lead to it. */
const quantities = [
  ["depth", "cm", "m", 0.01, 0],
  ["current", "µA", "A", 1e-6, 0],
  ["temperature", "°C", "K", 1, 273.15],
  ["flux", "W/m²", "W m-2", 1, 0],
  ["time", "min", "s", 60, 0],
  ["conductivity", "W/(m K)", "W m-1 K-1", 1, 0],
];

const encoders = {
  utf8: (text) => Buffer.from(text),
  marked: (text) => Buffer.from(`\ufeff${text}`),
  utf16: (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  utf16big: (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  windows: (text) => Buffer.from(text.replaceAll("−", "-"), "latin1"),
};

export function randomTable(random, { isFixed = false } = {}) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const sometimes = (share = 0.3) => random() < share;
  const first = Math.floor(random() * 4);
  const columns = quantities.slice(first, first + 2 + Math.floor(random() * 3));
  const delimiter = pick([",", ", ", ";", "\t", "   "]);
  const [isBlank, hasComma] = [delimiter === "   ", !delimiter.includes(",") && sometimes(0.5)];
  const exponent = pick(["", "e", "E", "D"]);
  const minus = pick(["-", "-", "−"]);
  const gap = isBlank ? pick(["NaN", "NA"]) : pick(["", "NaN", "#N/A", "-"]);
  const digits = pick([2, 4, 5]);
  const values = range((isFixed ? 12 : 1) + Math.floor(random() * 30), (row) =>
    columns.map((_, j) => {
      const value = (random() - 0.3) * 900;
      const rounded = Number(
        exponent ? value.toExponential(digits) : (row === 0 ? Math.round(value) : value).toFixed(digits),
      );
      return !isFixed && row > 0 && j > 0 && sometimes(0.08) ? Number.NaN : rounded + 0;
    }),
  );
  const spell = (value) => {
    if (Number.isNaN(value)) return gap;
    const text = exponent ? value.toExponential(digits).replace("e", exponent) : value.toFixed(digits);
    return text.replace(".", hasComma ? "," : ".").replace(/^-/, isFixed ? "-" : minus);
  };
  const casing = pick([(it) => it, (it) => it.toUpperCase(), (it) => it[0].toUpperCase() + it.slice(1)]);
  const style = pick(isBlank ? ["brackets"] : ["brackets", "parentheses", "slash", "row"]);
  const heading = ([name, unit]) =>
    casing(name) + { brackets: ` [${unit}]`, parentheses: ` (${unit})`, slash: `/${unit}`, row: "" }[style];
  const quoted = !isFixed && !isBlank && sometimes(0.15) ? (it) => `"${it}"` : (it) => it;
  const trailing = !isFixed && !isBlank && sometimes(0.2) ? delimiter : "";
  const line = (cells) => cells.map(quoted).join(delimiter) + trailing;
  const extras = () =>
    isFixed || !sometimes(0.08) ? [] : [pick(["", "# checked, twice", line(columns.map(() => ""))])];
  const lines = [
    ...(sometimes() ? ["Survey of 3 March", ""] : []),
    ...(sometimes() ? ["# logger 7; firmware 2,1"] : []),
    line(columns.map(heading)),
    ...(style === "row" ? [line(columns.map(([, unit]) => unit))] : []),
    ...values.flatMap((row) => [line(row.map(spell)), ...extras()]),
    ...(!isFixed && sometimes(0.1) ? ["End"] : []),
  ];
  const ending = pick(["\n", "\r\n", "\r"]);
  const text = lines.join(ending) + (sometimes(0.8) ? ending : "");
  return {
    text,
    bytes: pick(isFixed ? [encoders.utf8] : Object.values(encoders))(text),
    columns: columns.map(([name, , unit, factor, offset], j) => ({
      name,
      unit,
      values: values.map((row) => row[j] * factor + offset),
    })),
  };
}

/** A workbook of these sheets. A cell is a number, a text, { date: days }, or undefined. */
export function workbook(sheets, { date1904 = false } = {}) {
  const strings = [];
  const cell = (value, reference) => {
    if (value === undefined) return "";
    if (typeof value === "string") return `<c r="${reference}" t="s"><v>${strings.push(value) - 1}</v></c>`;
    return `<c r="${reference}" s="${Number(typeof value === "object")}"><v>${value.date ?? value}</v></c>`;
  };
  const names = Object.keys(sheets);
  const parts = Object.values(sheets).map((rows, i) => [
    `xl/worksheets/sheet${i}.xml`,
    `<worksheet><sheetData>${rows.map((row, r) => `<row r="${r + 1}">${row.map((it, c) => cell(it, `${"ABCDEF"[c]}${r + 1}`)).join("")}</row>`).join("")}</sheetData></worksheet>`,
  ]);
  const files = {
    "xl/workbook.xml": `<workbook><workbookPr date1904="${Number(date1904)}"/><sheets>${names.map((it, i) => `<sheet name="${it}" r:id="r${i}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, i) => `<Relationship Id="r${i}" Target="worksheets/sheet${i}.xml"/>`).join("")}</Relationships>`,
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy hh:mm"/><numFmt numFmtId="165" formatCode="0.0&quot; days&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="165"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(parts),
    "xl/sharedStrings.xml": `<sst>${strings.map((it) => `<si><t>${it.replaceAll("<", "&lt;")}</t></si>`).join("")}</sst>`,
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, it]) => [name, strToU8(it)])));
}
