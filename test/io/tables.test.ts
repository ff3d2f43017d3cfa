import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { readTable } from "../../src/io/table/read.ts";
import { findColumn } from "../../src/io/table/table.ts";
import { columnValues, timesIn } from "../../src/scene/columns.ts";
import { isUnit } from "../../src/scene/units.ts";
import { range, seeded } from "../support/numbers.ts";
import { randomTable, workbook } from "./dialects.ts";

const read = (contents, options = {}) =>
  readTable(typeof contents === "string" ? Buffer.from(contents) : contents, "t", options, isUnit);
const numbers = (contents, options = {}) => read(contents, options).columns.map((it) => it.values);
const isSame = (found, wanted) =>
  Object.is(found, wanted) || Math.abs(found - wanted) <= 1e-12 * Math.abs(wanted) + 1e-15;

/** Each named column in SI, or undefined if the file is refused or lacks one. */
function readBack(bytes, columns) {
  try {
    const table = read(bytes);
    const found = columns.map((it) => findColumn(table, it.name));
    return found.every(Boolean) ? found.map((it, j) => columnValues(table, it, { unit: columns[j].unit })) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

describe("random tables", () => {
  const seeds = (count) => range(count, (i) => seeded(7919 * (i + 1) + 12345));

  test("are read back in any dialect", () => {
    for (const random of seeds(1500)) {
      const { text, bytes, columns } = randomTable(random);
      const found = readBack(bytes, columns);
      const isRight = columns.every(
        ({ values }, j) => found?.[j].length === values.length && values.every((it, i) => isSame(found[j][i], it)),
      );
      expect(isRight, JSON.stringify(text)).toBe(true);
    }
  });

  test("that are cut short are refused, or give only numbers that were written", () => {
    let accepted = 0;
    for (const random of seeds(40)) {
      const { text, bytes, columns } = randomTable(random, { isFixed: true });
      // A table needs some rows to show its format.
      for (let length = bytes.length - 1; length > bytes.length - 60; length--) {
        const found = readBack(bytes.subarray(0, length), columns) ?? [];
        accepted += Number(found.length > 0);
        const isRight = found.every((values, j) =>
          values.every((it, i) => Number.isNaN(it) || isSame(it, columns[j].values[i])),
        );
        expect(isRight || found[0].length < 9, JSON.stringify([text, length])).toBe(true);
      }
    }
    expect(accepted).toBeGreaterThan(40);
  });

  test("with a stray character or a lost delimiter are refused, or give only numbers that were written", () => {
    for (const random of seeds(1500)) {
      const { text, columns } = randomTable(random, { isFixed: true });
      const at = text.length - 1 - Math.floor(random() * 0.5 * text.length);
      const stray = [...'x?*\0§["~'][Math.floor(random() * 8)];
      const mutated = /[;\t]/.test(text[at])
        ? text.slice(0, at) + text.slice(at + 1)
        : text.slice(0, at) + stray + text.slice(at);
      const found = readBack(Buffer.from(mutated), columns) ?? [];
      const isRight = found.every((values, j) =>
        values.every((it) => Number.isNaN(it) || columns[j].values.some((own) => isSame(it, own))),
      );
      expect(isRight, JSON.stringify(mutated)).toBe(true);
    }
  });

  test("with any bytes changed never crash, as text or as workbooks", () => {
    const book = workbook({ Sheet1: [["time", "depth"], ...range(20, (i) => [{ date: 45000 + i }, i])] });
    const outcomes = seeds(1500).map((random, i) => {
      const bytes = Uint8Array.from(i % 3 ? randomTable(random).bytes : book);
      for (let changes = 1 + random() * 4; changes > 1; changes--)
        bytes[Math.floor(random() * bytes.length)] = random() * 256;
      return readBack(bytes.subarray(0, random() < 0.2 ? random() * bytes.length : undefined), [
        { name: "depth", unit: "m" },
      ]);
    });
    expect(new Set(outcomes.map(Boolean))).toEqual(new Set([true, false]));
  });
});

test.each([
  ["<I>/mA", "<I>", "mA"],
  ["I (µA)", "I", "µA"],
  ["WE(1).Current (A)", "WE(1).Current", "A"],
  ["k / W/(m K)", "k", "W/(m K)"],
  ["k/(W m-1 K-1)", "k", "W m-1 K-1"],
  ["k [W/(m K)]", "k", "W/(m K)"],
  ["depth （cm）", "depth", "cm"],
  ["depth in cm", "depth", "cm"],
  ['"depth\n(cm)"', "depth", "cm"],
])("the heading %j", (heading, name, unit) => {
  expect(read(`t,${heading}\n1,2\n`).columns[1]).toMatchObject({ name, unit, values: [2] });
});

test.each([
  ["a;b\n1.250,5;1 250,5\n", {}, [1250.5, 1250.5]],
  ["a\tb\n1,250.5\t1'250\n", {}, [1250.5, 1250]],
  ["a;b\n1.250;3,5\n", { decimal: "comma" }, [1250, 3.5]],
  ['a,b\n"1,250",3\n', { decimal: "point" }, [1250, 3]],
  ['a,b\n"1,250",3\n', { decimal: "comma" }, [1.25, 3]],
  ["1,5\n", {}, [1, 5]],
  ["a,b\n-,-\n1,5\n", {}, [1, 5]],
  ["a,b\n#DIV/0!,4\n1,5\n", {}, [Number.NaN, 4]],
  ["1,5\n", { delimiter: "semicolon" }, [1.5]],
  ["7 8\n9 9\na b\n1 2\n", { skipLines: 2 }, [1, 2]],
  [`${"a remark\n".repeat(900)}a,b\n1,2\n1,2\n1,2\n`, {}, [1, 2]],
])("%j with %j", (text, options, first) => {
  expect(numbers(text, options).map((it) => it[0])).toEqual(first);
});

test("a header that comes again is no row, and words may outnumber the numbers", () => {
  expect(numbers("a,b\n1,2\na,b\n3,4\n")).toEqual([
    [1, 3],
    [2, 4],
  ]);
  expect(numbers("site,kind,by,a\nA,x,y,1\nB,x,y,2\n")[3]).toEqual([1, 2]);
});

test("millivolts in a header of capitals are not megavolts", () => {
  const table = read("TIME,POTENTIAL (MV)\n1,2\n");
  expect(columnValues(table, table.columns[1], { unit: "V" })).toEqual([0.002]);
});

test("another code page is named by the scene", () => {
  const japanese = Buffer.from(
    [..."t,I ("].map((it) => it.charCodeAt(0)).concat(0x83, 0xca, [...Buffer.from("A)\n1,2\n")]),
  );
  const current = (table) => columnValues(table, table.columns[1], { unit: "A" });
  expect(() => current(read(japanese))).toThrow(/t:1 .* set encoding/);
  expect(current(read(japanese, { encoding: "shift_jis" }))).toEqual([2e-6]);
  expect(() => read(japanese, { encoding: "klingon" })).toThrow(/no known encoding/);
});

test.each([
  ["a b c\n1 2 3\n4 5\n6 7 8\n", /t:3 {2}This row has 2 cells/],
  ["a;b\n1.250;3,5\n", /t:2 .* Add decimal: point or decimal: comma/],
  [`a,b\n${"1,2.5e-6\n".repeat(9)}1,2.5`, /t:11 {2}The file seems to be cut off/],
  ["a,b\n1,2\n30,4\n5", /t:4 {2}The file seems to be cut off/],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

describe("dates", () => {
  const times = (text, options = {}, start = undefined) => {
    const table = read(text, options);
    return timesIn(table, table.columns[0], undefined, start);
  };
  const [hour, day] = [3600, 86400];

  test.each([
    ["2024-02-28 23:00", "2024-03-01 13:30"],
    ["2024-02-28T23:00:00Z", "2024-03-01T15:30:00.000+02:00"],
    ["2024/02/28 23:00", "2024/3/1 13:30"],
    ["28.02.2024 23:00", "01.03.2024 13:30"],
    ["28/02/24 23:00", "01/03/24 13:30"],
    ["2/28/2024 11:00 PM", "3/1/2024 1:30 PM"],
    ["28-Feb-2024 23:00", "1-Mar-2024 13:30"],
    ['"February 28, 2024 11:00 pm"', '"Fri, Mar 1st, 2024 13:30"'],
    ["28 February 2024 23:00", "1 March 2024 13:30"],
  ])("%s and %s", (early, late) => {
    expect(times(`time,T\n${early},1\n${late},2\n`, {}, "2024-02-28")).toEqual([23 * hour, 2 * day + 13.5 * hour]);
  });

  test("with their times in a second column, or between blanks, count from the earliest", () => {
    for (const text of [
      "Date;Time;T\n28.02.2024;23:00;1\n01.03.2024;13:30;2\n",
      "date time T\n2024-02-28 23:00 1\n2024-03-01 13:30 2\n",
    ])
      expect(times(text)).toEqual([0, day + 14.5 * hour]);
  });

  test("that may be read two ways need a key", () => {
    const text = "time,T\n01/02/2024,1\n01/03/2024,2\n";
    expect(() => times(text)).toThrow(/t:2 .* Add dates: day-first or dates: month-first/);
    expect([times(text, { dates: "day-first" })[1], times(text, { dates: "month-first" })[1]]).toEqual([29 * day, day]);
    expect(() => times("time,T\n2023-02-28,1\n2023-02-29,2\n")).toThrow(/t:3 .* no date/);
  });

  test("in a workbook count from either epoch", () => {
    const rows = (first) => [["Log"], [], ["time", "T"], [{ date: first }, 1], [{ date: first + 1.25 }, 2]];
    // 1 January 2024 is day 45292 in Excel for Windows, and 1462 fewer from 1904.
    expect(times(workbook({ Log: rows(45292) }), {}, "2024-01-01")).toEqual([0, 30 * hour]);
    expect(times(workbook({ Log: rows(43830) }, { date1904: true }), {}, "2024-01-01")).toEqual([0, 30 * hour]);
  });
});

test("a workbook's sheet is the one with numbers, or the one named", () => {
  const sheets = {
    Notes: [["About these data"]],
    First: [
      ["a", "<b>"],
      [1.234, undefined],
      [undefined, "2,5"],
    ],
  };
  expect(() => numbers(workbook(sheets))).toThrow(/decimal/);
  sheets.First[2][1] = 2.5;
  expect(read(workbook(sheets)).columns).toMatchObject([
    { values: [1.234, Number.NaN] },
    { name: "<b>", values: [Number.NaN, 2.5] },
  ]);
  const two = workbook({ ...sheets, Second: [["a"], [7]] });
  expect(() => read(two)).toThrow(/several sheets. Set sheet .* "Second"/);
  expect([numbers(two, { sheet: "second" }), numbers(two, { sheet: 3 })]).toEqual([[[7]], [[7]]]);
});
