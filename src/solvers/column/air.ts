/** A column under an atmosphere: what its kernel is told of the air and the frost, and what it reports of them. */
import { degree } from "../../constants.ts";
import type { Layout, Promised } from "../../contract/model.ts";
import { outputOf } from "../../contract/output.ts";
import type { Fields } from "../../device/records.ts";
import { airAt, carbonDioxideFrostPoint, pressureAt } from "../../planet/mars.ts";
import { readClimate } from "./climate.ts";
import type { ColumnPlan } from "./plan.ts";
import type { Records } from "./records.ts";

/** The kernel's inputs, by field. */
export function airInputs({ config: { body, site }, conditions, climate }: ColumnPlan): Record<string, number> {
  const air = conditions.ATMOSPHERE && body && airAt(body, site);
  const frost = conditions.FROST && body?.frost;
  return {
    ...(air && { airInfrared: air.infrared, airScattering: air.scattering }),
    ...(frost && {
      frostPoint: frost.temperature ?? carbonDioxideFrostPoint(pressureAt(body, site)),
      frostAlbedo: frost.albedo,
      frostEmissivity: frost.emissivity,
      latentHeat: frost.latentHeat,
    }),
    ...(climate && { vapourPressure: climate.vapourPressure, climateStride: climate.stride }),
  };
}

/** For a tolerance in K. */
export const frostPromise = (tolerance: number): Promised => ({
  tolerance: tolerance / 10,
  relative: "size",
  least: 10,
});

export function airVariables(
  { ATMOSPHERE, FROST }: ColumnPlan["conditions"],
  hasTimes: boolean,
  tolerance: number,
): Layout["variables"] {
  const mass = { units: "kg m-2", ...frostPromise(tolerance) };
  return {
    ...(FROST && { frost_max: { dimensions: [], ...mass, description: "greatest mass of CO2 frost" } }),
    ...(FROST && hasTimes && { frost: { dimensions: ["time"], ...mass, description: "mass of CO2 frost" } }),
    ...(ATMOSPHERE &&
      hasTimes && {
        solar_longitude: { dimensions: ["time"], units: "degrees", description: "season Ls", tolerance: 1e-3 },
      }),
  };
}

function seasonsOf({ setup: { span, drive } }: ColumnPlan): Float64Array {
  const degrees = span.times.map((t) => (drive.sky?.sunlight(t, 0).solarLongitude ?? 0) / degree);
  return degrees.map((it) => it - 360 * Math.floor(it / 360));
}

/** The values that come from the members' states and plans, one member after another. */
export function airValues(plans: ColumnPlan[], records: Records, stateOf: (member: number) => Fields) {
  const [{ conditions }] = plans;
  if (conditions.CLIMATE) return outputOf(plans.map((it, i) => readClimate(stateOf(i), it, records))).values;
  if (!conditions.FROST && !conditions.ATMOSPHERE) return {};
  const members = plans.map((plan, i) => ({
    frost_max: conditions.FROST ? stateOf(i).get(records.state.offsets.mostFrost) : 0,
    solar_longitude: seasonsOf(plan),
  }));
  return outputOf(members).values;
}
