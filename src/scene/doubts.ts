/** Warnings of bare numbers that were probably meant in another unit. A number with its unit is taken at its word. */
import type * as z from "zod";
import { type Data, isData } from "./document.ts";
import { type Plausible, type Rule, readValue } from "./fields.ts";
import { ruleAt, valueAt } from "./paths.ts";
import { type Path, SceneProblem, show, splitPath } from "./problem.ts";
import { parseUnit, toSI } from "./units.ts";

/** A value, or a section of them, that the scene gives for a key. */
export interface Written {
  path: Path;
  value: unknown;
  /** Its file and line. */
  place(below: Path): string;
}

/** Of a long list, only this many entries are looked at. */
const entriesSeen = 100;
const celsius = /^\s*[-+−]?[\d.,]+\s*(?:°|º|deg)\s?[CF]\s*$|℃$/;
/** Where the warnings of temperatures end: at this many kelvins, and this far below the coldest that is in Celsius. */
const [warmest, belowColdest] = [150, 100];
/** The sky, and differences of temperature. */
const smallTemperatures = ["surroundings", "tolerance"];

/** For the keys that declare no range of their own. */
const usualRanges: Record<string, Plausible> = {
  "J kg-1 K-1": { from: 10, to: 2e4, units: ["kJ/kg/K"] },
  "J m-3 K-1": { from: 100, to: 1e7, units: ["MJ/m^3/K"] },
};

function leavesOf({ path, value, place }: Written): Written[] {
  if (!Array.isArray(value) && !isData(value)) return [{ path, value, place }];
  const entries = Array.isArray(value) ? [...value.slice(0, entriesSeen).entries()] : Object.entries(value);
  return entries.flatMap(([key, it]) =>
    leavesOf({ path: [...path, key], value: it, place: (below) => place([key, ...below]) }),
  );
}

export function sweptValues(sweep: unknown, locate: (path: Path) => string): Written[] {
  return Object.entries(isData(sweep) ? sweep : {}).flatMap(([key, entry]) => {
    const values = Array.isArray(entry) ? entry.slice(0, entriesSeen) : [(entry as Data).from, (entry as Data).to];
    return values.map((value) => ({ path: splitPath(key), value, place: () => locate(["sweep", key]) }));
  });
}

function ruleOf(schema: z.ZodType, path: Path): Rule | undefined {
  try {
    return ruleAt(schema, path);
  } catch (error) {
    if (!(error instanceof SceneProblem)) throw error;
  }
}

function likelyUnit(value: number, { from = 0, to = Infinity, units, isTrap }: Plausible): string | undefined {
  const fits = (it: number) => it >= from && it <= to;
  if (isTrap) return units[0];
  // A 1 is the mark of a problem without dimensions.
  return fits(value) || value === 1 ? undefined : units.find((it) => fits(toSI(value, parseUnit(it))));
}

/** `tableUnits` are those in the headings of the scene's tables. */
export function doubtsAbout(given: Written[], data: Data, schema: z.ZodType, tableUnits: string[]): string[] {
  const leaves = given.flatMap(leavesOf);
  const texts = [...leaves.map((it) => it.value), ...tableUnits.map((it) => `0 ${it}`)].map(String);
  const warm = texts
    .filter((it) => celsius.test(it) && /^\s*[-+−]?\d+\.?\d*\s*\D+$/.test(it))
    .map((it) => Number(readValue(it, "K")));
  const coldest = warm.reduce((a, b) => Math.min(a, b), Infinity);
  const hasDimensions =
    warm.length > 0 || "body" in data || texts.some((it) => /^[\d.e-]+ ?(?:[cmuµk]m|[kM]?[WJ]|kg)\b/.test(it));
  const doubts = new Map<string, string>();
  for (const { path, value: written, place } of leaves) {
    const value = typeof written === "string" ? valueAt(data, ["parameters", written]) : written;
    const rule = typeof value === "number" && !doubts.has(path.join(".")) ? ruleOf(schema, path) : undefined;
    if (typeof value !== "number" || !rule?.unit) continue;
    const range = rule.plausible ?? (hasDimensions ? usualRanges[rule.unit] : undefined);
    const isCold =
      rule.unit === "K" &&
      warm.length > 0 &&
      value < Math.min(warmest, coldest - belowColdest) &&
      !(smallTemperatures.includes(String(path.at(-1))) && value >= 0 && value < 4);
    const unit = isCold ? "degC" : range && likelyUnit(value, range);
    if (!unit) continue;
    doubts.set(
      path.join("."),
      `${place([])}  ${path.join(".")} has no unit, so it is taken as ${show(value)} ${rule.unit}. Write ${show(value)} ${unit} if that was meant, or else add the unit.`,
    );
  }
  return [...doubts.values()];
}
