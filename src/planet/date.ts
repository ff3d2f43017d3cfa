/** Calendar dates, as the days since noon on 1 January 2000. */
import { quote } from "../io/text.ts";
import { ValueProblem } from "../scene/problem.ts";

const j2000 = { julianDate: 2451545, milliseconds: Date.UTC(2000, 0, 1, 12) };
const isoDate = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC?|[+-]\d\d:\d\d)?)?$/;
/** Days. The fits for Mars hold for some centuries. */
const reach = 200_000;

function daysOf(date: string | number): number {
  if (typeof date === "number") return date - j2000.julianDate;
  const [, day, clock = "00:00", zone = "Z"] = isoDate.exec(date.trim()) ?? [];
  const exists = new Date(day).toJSON()?.startsWith(day);
  return exists ? (Date.parse(`${day}T${clock}${zone.replace(/UTC?/, "Z")}`) - j2000.milliseconds) / 864e5 : Number.NaN;
}

/** From an ISO 8601 date, in UTC unless it says otherwise, or from a Julian date. */
export function daysSinceJ2000(date: string | number): number {
  const days = daysOf(date);
  if (Math.abs(days) < reach) return days;
  throw new ValueProblem(
    `is ${quote(String(date))}. Write a date within five centuries of 2000, as 2008-05-25T23:38 or as the Julian date 2454612.5.`,
  );
}
