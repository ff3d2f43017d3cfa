/** A small scene of every model. */
import { shipped } from "./scenes.ts";

const quick = (name, changes) => shipped(name, { accuracy: "draft", sweep: undefined, members: undefined, ...changes });

/** Each with the variable that is compared, and how far the GPU may differ, as a share of its largest value. */
export const smallCases = {
  column: [quick("europa-bilayer"), "surface_temperature", 1e-4],
  terrain: [
    quick("crater-shadows", { terrain: { cells: 17, spacing: 10, crater: { diameter: 120, depth: 20 } }, output: {} }),
    "surface_temperature",
    1e-3,
  ],
  grid: [quick("roof-thermal-bridge"), "heat_flow", 1e-3],
  electrode: [quick("microdisk-sweep", { sweep: { "technique.scanRate": [0.1, 10] } }), "current", 1e-3],
  transport: [quick("pollutant-front"), "value", 1e-4],
  "heat-wave": [quick("heat-pulse"), "temperature", 1e-5],
  exosphere: [
    quick("moon-exosphere", { source: { molecules: 4000 }, time: { duration: "5 d" } }),
    "fraction_destroyed",
    0.1,
  ],
  "ice-table": [quick("mars-ice-table"), "ice_table_depth", 0.01],
  "ice-history": [
    quick("ceres-ice-loss", {
      time: { from: "-1 Myr" },
      output: { intervals: 2 },
      numerics: { step: "0.5 Myr", nodes: 20, stepsPerDay: 8, check: false },
    }),
    "ice_table_depth",
    0.01,
  ],
  "ice-pump": [quick("moon-ice-pump", { site: { latitude: 85 } }), "surface_coverage", 0.01],
  vapour: [
    quick("mars-vapour", {
      time: { duration: "20 d" },
      output: { intervals: 10 },
      numerics: { cells: 30, check: false },
    }),
    "vapour_pressure",
    0.01,
  ],
};
