/** Dates and times of day in a table, as seconds. A date without a zone is taken as UTC. */
import { InputError } from "../../errors.ts";
import { quote } from "../text.ts";
import { type Column, nameOf, type Table, type TableOptions } from "./table.ts";

type Order = NonNullable<TableOptions["dates"]>;

const months = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const clockPattern =
  /(?:^|[T\s,]+)(\d{1,4}):([0-5]\d)(?::([0-6]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC?|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$/i;
const dayPattern =
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/.\s])\s*(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/.,\s]+(\d{1,4})$/i;
const longestDate = 60;

interface Parts {
  /** The date's three fields as written, and the mark after the first. */
  fields?: string[];
  mark?: string;
  seconds: number;
}

function partsOf(text: string): Parts | undefined {
  if (text.length > longestDate) return undefined;
  const clock = clockPattern.exec(text);
  const [, hour = "0", minute = "0", second = "0", half, sign, zoneHours = "0", zoneMinutes = "0"] = clock ?? [];
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  const zone = (sign === "-" ? -60 : 60) * (60 * Number(zoneHours) + Number(zoneMinutes));
  const seconds = 3600 * hours + 60 * Number(minute) + Number(second.replace(",", ".")) - zone;
  const rest = text.slice(0, clock?.index);
  if (!rest) return clock ? { seconds } : undefined;
  const [, first, mark, middle, last] = dayPattern.exec(rest) ?? [];
  return first && hours <= 24 ? { fields: [first, middle, last], mark, seconds } : undefined;
}

const isWord = (field: string) => /^[a-z]/i.test(field);

/** Undefined where both orders make sense. */
function orderShownBy({ fields, mark }: Parts): Order | "any" | undefined {
  if (!fields || fields[0].length === 4 || fields.some(isWord) || Number(fields[0]) === Number(fields[1])) return "any";
  if (Number(fields[1]) > 12) return "month-first";
  return Number(fields[0]) > 12 || mark === "." ? "day-first" : undefined;
}

/** NaN for a day that the calendar lacks. */
function secondsOf({ fields, seconds }: Parts, order: Order): number {
  if (!fields) return seconds;
  const [a, b, c] = fields;
  const isMonthFirst = isWord(a) || (order === "month-first" && !isWord(b));
  const [year, month, day] = /^\d{4}$/.test(a) ? [a, b, c] : isMonthFirst ? [c, a, b] : [c, b, a];
  const index = isWord(month) ? months.indexOf(month.slice(0, 3).toLowerCase()) : Number(month) - 1;
  // Two digits stand for 1969 to 2068, as in POSIX.
  const century = year.length > 2 ? 0 : Number(year) < 69 ? 2000 : 1900;
  const midnight = new Date(Date.UTC(century + Number(year), index, Number(day)));
  const exists = midnight.getUTCMonth() === index && midnight.getUTCDate() === Number(day);
  return exists ? midnight.getTime() / 1000 + seconds : Number.NaN;
}

/** One date, in seconds since 1970. NaN unless it is one, and can be read in one way only or `order` says which. */
export function readDate(text: string, order?: Order): number {
  const parts = partsOf(text.trim());
  const shown = parts?.fields && (order ?? orderShownBy(parts));
  return shown ? secondsOf(parts, shown === "any" ? "day-first" : shown) : Number.NaN;
}

/** A time of day such as 06:30, in seconds. NaN for anything else. */
export function readTimeOfDay(text: string): number {
  const parts = partsOf(text.trim());
  return parts && !parts.fields ? secondsOf(parts, "day-first") : Number.NaN;
}

/** What a column holds, by its first cell that is no bare number. */
export function calendarKindOf({ texts }: Column): "dates" | "times of day" | undefined {
  const parts = partsOf(texts.values().next().value ?? "");
  const isProse = parts?.fields?.some(
    (it) => isWord(it) && it.length > 4 && !months.includes(it.slice(0, 3).toLowerCase()),
  );
  return isProse ? undefined : parts && (parts.fields ? "dates" : "times of day");
}

function orderOf(table: Table, column: Column): Order {
  let open: [row: number, text: string] | undefined;
  for (const [row, text] of table.options.dates ? [] : column.texts) {
    const parts = partsOf(text);
    const shown = parts ? orderShownBy(parts) : "any";
    if (shown && shown !== "any") return shown;
    if (!shown) open ??= [row, text];
  }
  if (!open) return table.options.dates ?? "day-first";
  throw new InputError(
    `${table.file}:${table.lines[open[0]]}  ${quote(open[1])} may start with the day or with the month. Add dates: day-first or dates: month-first beside the file.`,
  );
}

/** Seconds since 1970, or since midnight for times alone. A gap is NaN. */
export function readCalendar(table: Table, column: Column): number[] {
  const order = orderOf(table, column);
  const hasDates = calendarKindOf(column) === "dates";
  return column.values.map((bare, row) => {
    const text = column.texts.get(row);
    if (text === undefined && Number.isNaN(bare)) return bare;
    const parts = partsOf(text ?? "");
    const seconds = parts && !!parts.fields === hasDates ? secondsOf(parts, order) : Number.NaN;
    if (!Number.isNaN(seconds)) return seconds;
    throw new InputError(
      `${table.file}:${table.lines[row]}  ${nameOf(table, column)} is ${quote(text ?? String(bare))}, which is no ${hasDates ? `date, read ${order}` : "time"}. Write it like the others.`,
    );
  });
}
