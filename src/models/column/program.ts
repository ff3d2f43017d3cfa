/**
 * Writes the scene's expressions as the kernel's `generated` module. Each is split by what its parts depend on: the
 * host supplies those that are constant, or functions of depth alone or of time alone, and the device does the rest.
 */
import { dependsOn, type Expression, fingerprint } from "../../scene/expression/expression.ts";
import { functionBody, type Supplier } from "../../scene/expression/wgsl.ts";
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

const boundaryArguments: Record<string, string> = { albedo: ", incidence: real, T: real", emissivity: ", T: real" };
const groundFunctions = { conductivity: "conductivity", heat_capacity: "capacity", heating: "heating" } as const;

function slotIn(parts: Expression[], part: Expression): number {
  const known = parts.findIndex((it) => fingerprint(it, {}) === fingerprint(part, {}));
  return known >= 0 ? known : parts.push(part) - 1;
}

export function programOf({ boundaries, setup }: ColumnPlan): Program {
  const strata = setup.varying ? setup.strata : [];
  const program: Program = { generated: "", constants: [], signals: [], profiles: strata.map(() => []) };
  const supplier =
    (layer: number): Supplier =>
    (part) => {
      if (dependsOn(part, "T", "incidence")) return part.kind === "name" ? part.name : undefined;
      const [byDepth, byTime] = [dependsOn(part, "z"), dependsOn(part, "t")];
      if (byDepth && byTime) return undefined;
      if (byTime) return `signal(moment, CHANNEL_SIGNALS + ${slotIn(program.signals, part)}u)`;
      if (byDepth) return `profile(PROFILE_PARTS + ${slotIn(program.profiles[layer], part)}u, interval)`;
      return `own[INPUT_CONSTANTS + ${slotIn(program.constants, part)}u]`;
    };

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
  program.generated = [header, ...atBoundaries, ...inGround].join("\n\n");
  return program;
}
