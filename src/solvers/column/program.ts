/** The column's boundaries and ground, as its kernel's `generated` module. */
import { GeneratedModule, type Readers } from "../../scene/expression/generated.ts";
import type { ColumnPlan } from "./plan.ts";

export type Program = GeneratedModule;

const readers: Readers = {
  imports: `import constants::{CHANNEL_SIGNALS, INPUT_CONSTANTS, PROFILE_LAYER, PROFILE_PARTS};
import package::column::records::{own, profile};
import package::column::timeline::{Moment, at_moment};`,
  unknowns: { T: "T", incidence: "incidence" },
  constant: (slot) => `own[INPUT_CONSTANTS + ${slot}u]`,
  signal: (slot) => `at_moment(moment, CHANNEL_SIGNALS + ${slot}u)`,
  profile: { along: "z", read: (slot) => `profile(PROFILE_PARTS + ${slot}u, interval)` },
};

const boundaryArguments: Record<string, string> = { albedo: ", incidence: real, T: real", emissivity: ", T: real" };
const groundFunctions = { conductivity: "conductivity", heat_capacity: "capacity", heating: "heating" } as const;

export function programOf({ boundaries, setup }: ColumnPlan): Program {
  const program = new GeneratedModule(readers);
  for (const [name, expression] of Object.entries(boundaries))
    program.define(`${name}(moment: Moment${boundaryArguments[name] ?? ""}) -> real`, [program.body(expression)]);
  for (const [name, key] of setup.varying ? Object.entries(groundFunctions) : [])
    program.define(
      `${name}(moment: Moment, interval: u32, T: real) -> real`,
      setup.strata.map((stratum, layer) => program.body(stratum[key], layer)),
      (layer) => `profile(PROFILE_LAYER, interval) == ${layer}.0`,
    );
  return program;
}
