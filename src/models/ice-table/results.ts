/** The result's variables, and the default plot. */
import type { Layout, Promised } from "../../contract/model.ts";
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { tolerances } from "../../solvers/column/resolution.ts";
import { depthWithin, sizeWithin } from "../../solvers/ice/promises.ts";
import type { TablePlan } from "./plan.ts";

export function layoutOf({ place, tolerance }: TablePlan): Layout {
  const scalar = (units: string, description: string, promised: Promised) => ({
    dimensions: [],
    units,
    description,
    ...promised,
  });
  const [kelvin, share] = [{ tolerance: tolerances[place.accuracy] }, sizeWithin(tolerance)];
  return {
    dimensions: {},
    variables: {
      ice_table_depth: scalar("m", "depth of the ice table", depthWithin(tolerance)),
      ice_stable: scalar("1", "1 where ice is stable, 0 where it is not", { tolerance: 0.5 }),
      surface_temperature_mean: scalar("K", "mean surface temperature", kelvin),
      ice_temperature_mean: scalar("K", "mean temperature of the ice table", { ...kelvin, sparse: true }),
      surface_vapour_density: scalar("kg m-3", "mean vapour density at the surface", share),
      ice_vapour_density: scalar("kg m-3", "mean vapour density at the ice table", { ...share, sparse: true }),
      frost_max: scalar("kg m-2", "greatest mass of CO2 frost", sizeWithin(tolerance, 100)),
    },
  };
}

export function panels({ dimensions, ensembleDimensions, memberCoordinates }: Result): Panel[] {
  const swept = ensembleDimensions.filter((it) => dimensions[it].values.length > 1);
  const shown = { ice_table_depth: "Depth to stable ice", surface_temperature_mean: "Mean surface temperature" };
  return Object.entries(shown).map(([value, title]): Panel => {
    if (memberCoordinates.site_longitude && memberCoordinates.site_latitude)
      return {
        kind: "members",
        title,
        value,
        x: "site_longitude",
        y: "site_latitude",
        log: value === "ice_table_depth",
      };
    const x = swept.find((it) => it === "site_latitude") ?? swept.at(-1);
    return x ? { kind: "lines", title, y: [value], x } : { kind: "members", title, value };
  });
}
