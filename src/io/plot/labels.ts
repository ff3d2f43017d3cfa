/** The words on a plot. */
import type { Coordinate, Result } from "../../result/result.ts";

const superscripts: Record<string, string> = Object.fromEntries(
  [..."-./0123456789"].map((it, i) => [it, "⁻·ᐟ⁰¹²³⁴⁵⁶⁷⁸⁹"[i]]),
);

/** `W m-2` as `W m⁻²`. */
function prettyUnits(units: string): string {
  return units === "degrees"
    ? "°"
    : units.replace(/(?<=[a-z])-?[\d.]+(\/\d)?/gi, (power) => [...power].map((it) => superscripts[it]).join(""));
}

export function axisTitle({ description, units }: Pick<Coordinate, "description" | "units">): string {
  return units === "1" ? description : `${description} (${prettyUnits(units)})`;
}

function valueLabel(value: number | string): string {
  if (typeof value === "string") return value;
  const rounded = Number(value.toPrecision(4));
  return rounded !== 0 && (Math.abs(rounded) >= 1e6 || Math.abs(rounded) < 1e-4)
    ? rounded.toExponential()
    : String(rounded);
}

/** The coordinate that best tells the positions of a dimension apart. */
export function labellingOf(result: Result, dimension: string): Coordinate {
  const own = dimension === "member" ? Object.values(result.memberCoordinates) : [];
  return own.length === 1 || Array.isArray(own[0]?.values) ? own[0] : result.dimensions[dimension];
}

export function positionLabel(result: Result, dimension: string, position: number): string {
  return valueLabel(labellingOf(result, dimension).values[position]);
}

/** Says where a panel stands along the dimensions that it does not show. */
export function subtitle(result: Result, fixed: Record<string, number>): string {
  const parts = Object.entries(fixed).map(([dimension, position]) => {
    const { description, units } = labellingOf(result, dimension);
    const unit = units === "1" ? "" : `${units === "degrees" ? "" : " "}${prettyUnits(units)}`;
    return `${description} = ${positionLabel(result, dimension, position)}${unit}`;
  });
  return parts.join(", ");
}
