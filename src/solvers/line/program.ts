/** Writes a model's terms as the kernel's `generated` module. */
import { asParameter, type Expression, fingerprint } from "../../scene/expression/expression.ts";
import { HoistedParts } from "../../scene/expression/hoisting.ts";
import { functionBody } from "../../scene/expression/wgsl.ts";
import type { Terms } from "./problem.ts";

export interface Program {
  generated: string;
  parts: HoistedParts;
}

const header = `import package::line::record::{Place, fixed, profile};
import package::line::timeline::signal;
import package::real::real;`;

/** Moves the functions' plain numbers into `scope`, so that members which differ in them share a kernel. */
export function withParameters(functions: Terms["functions"], scope: Record<string, number>): Terms["functions"] {
  const named = (name: string, fields: Expression[]) =>
    fields.map((it, field) => asParameter(it, `${name}${field}`, scope));
  return Object.fromEntries(Object.entries(functions).map(([name, fields]) => [name, named(name, fields)]));
}

/** The same for two members exactly when they can share a program. */
export function programKey({ functions }: Terms): string {
  return Object.values(functions)
    .flatMap((fields) => fields.map((it) => fingerprint(it, {})))
    .join();
}

export function programOf({ type, unknowns, functions }: Terms, shader: string): Program {
  const parts = new HoistedParts();
  const supply = parts.supplier("x", {
    unknowns,
    constant: (slot) => `fixed[${slot}u]`,
    signal: (slot) => `signal(at, ${slot}u)`,
    profile: (slot) => `profile(at, ${slot}u)`,
  });
  const written = Object.entries(functions).map(([name, fields]) => {
    const cases = fields.map((expression, field) => {
      const body = functionBody(expression, supply);
      return field === fields.length - 1 ? body : `if (at.field == ${field}u) {\n  ${body}\n  }`;
    });
    return `fn ${name}(at: Place, u: ${type}) -> real {\n  ${cases.join("\n  ")}\n}`;
  });
  const step = `fn take_step(me: u32, dt: real) {\n  package::${shader.replaceAll("/", "::")}::take_step(me, dt);\n}`;
  return { generated: [header, ...written, step].join("\n\n"), parts };
}
