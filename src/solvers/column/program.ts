/**
 * Writes the scene's expressions as the kernel's `generated` module. Each is split by what its parts depend on: the
 * host supplies those that are constant, or functions of depth alone or of time alone, and the device does the rest.
 */

import type { Expression } from "../../scene/expression/expression.ts";
import { HoistedParts, type Readers } from "../../scene/expression/hoisting.ts";
import { functionBody } from "../../scene/expression/wgsl.ts";
import type { ColumnPlan } from "./plan.ts";

export interface Program {
  generated: string;
  /** The parts that the host supplies, in the order of their slots. */
  constants: Expression[];
  signals: Expression[];
  /** A profile slot holds a different part in each layer. */
  profiles: Expression[][];
}

const header = `import constants::{CHANNEL_SIGNALS, INPUT_CONSTANTS, PROFILE_LAYER, PROFILE_PARTS};
import package::column::records::{own, profile};
import package::column::timeline::{Moment, signal};
import package::real::real;`;

const readers: Readers = {
  unknowns: { T: "T", incidence: "incidence" },
  constant: (slot) => `own[INPUT_CONSTANTS + ${slot}u]`,
  signal: (slot) => `signal(moment, CHANNEL_SIGNALS + ${slot}u)`,
  profile: (slot) => `profile(PROFILE_PARTS + ${slot}u, interval)`,
};

const boundaryArguments: Record<string, string> = { albedo: ", incidence: real, T: real", emissivity: ", T: real" };
const groundFunctions = { conductivity: "conductivity", heat_capacity: "capacity", heating: "heating" } as const;

export function programOf({ boundaries, setup }: ColumnPlan): Program {
  const strata = setup.varying ? setup.strata : [];
  const parts = new HoistedParts();
  const profiles = strata.map((): Expression[] => []);
  const supplier = (layer: number) => parts.supplier("z", readers, profiles[layer]);

  const atBoundaries = Object.entries(boundaries).map(
    ([name, expression]) =>
      `fn ${name}(moment: Moment${boundaryArguments[name] ?? ""}) -> real {\n  ${functionBody(expression, supplier(0))}\n}`,
  );
  const inGround = Object.entries(strata.length > 0 ? groundFunctions : {}).map(([name, key]) => {
    const cases = strata.map((stratum, layer) => {
      const body = functionBody(stratum[key as keyof typeof stratum] as Expression, supplier(layer));
      return layer === strata.length - 1
        ? body
        : `if (profile(PROFILE_LAYER, interval) == ${layer}.0) {\n  ${body}\n  }`;
    });
    return `fn ${name}(moment: Moment, interval: u32, T: real) -> real {\n  ${cases.join("\n  ")}\n}`;
  });
  const generated = [header, ...atBoundaries, ...inGround].join("\n\n");
  return { generated, constants: parts.constants, signals: parts.signals, profiles };
}
