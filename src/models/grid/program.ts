/**
 * Writes the scene's expressions as the kernels' `generated` module. The host supplies the parts that are constant or
 * depend on time alone, so members that differ only in their numbers share one text.
 */
import { asParameter, call, dependsOn, type Expression, evaluate, number } from "../../scene/expression/expression.ts";
import { functionBody, type Supplier } from "../../scene/expression/wgsl.ts";
import type { Physics } from "./physics.ts";
import type { Law } from "./scene/laws.ts";
import type { Setting } from "./scene/setting.ts";
import type { AxisName } from "./schema.ts";

export interface Program {
  generated: string;
  /** The reference temperature and the quantum come first. */
  constants: number[];
  signals: Expression[];
  /** What the signals are evaluated with. */
  values: Record<string, number>;
}

const header = `import package::grid::inputs::{Law, Site, constant, signal};
import package::real::real;`;

/** A function that runs the case whose number it is given. */
function chooser(name: string, type: string, cases: string[]): string {
  const lines = cases.map((it, i) =>
    i < cases.length - 1 ? `if (which == ${i}.0) { return ${it}; }` : `return ${it};`,
  );
  return `fn ${name}(which: real, site: Site) -> ${type} {\n  ${lines.join("\n  ") || `return ${type}();`}\n}`;
}

export function programOf(setting: Setting, physics: Physics, reference: number, quantum: number): Program {
  const { axes, materials, laws } = setting.geometry;
  const values = { ...setting.values };
  const program: Program = { generated: "", constants: [reference, quantum], signals: [], values };
  const parts: string[] = [];

  const supply: Supplier = (part) => {
    if (dependsOn(part, "T", ...axes)) {
      if (part.kind !== "name") return undefined;
      return part.name === "T" ? "site.T" : `site.position[${axes.indexOf(part.name as AxisName)}]`;
    }
    if (dependsOn(part, "t")) return `signal(site, ${program.signals.push(part) - 1}u)`;
    return `constant(site.member, ${program.constants.push(evaluate(part, values)) - 1}u)`;
  };
  let numbers = 0;
  const lifted = (it: Expression): Expression =>
    it.kind === "call" && it.name !== "^"
      ? call(it.name, ...it.args.map(lifted))
      : asParameter(it, `${numbers++}`, values);
  const written = (expression: Expression = number(0)): string => {
    const body = functionBody(lifted(expression), supply);
    return `part_${parts.push(`fn part_${parts.length}(site: Site) -> real {\n  ${body}\n}`) - 1}(site)`;
  };
  const writtenLaw = ({ air, resistance, flux, emissivity, surroundings }: Law): string => {
    const convection = air
      ? `1.0, ${written(call("-", air, number(reference)))}, ${written(resistance)}`
      : "0.0, 0.0, 1.0";
    const radiation = emissivity ? `${written(emissivity)}, ${written(surroundings)}` : "0.0, 0.0";
    return `Law(${convection}, ${flux ? written(flux) : "0.0"}, ${radiation})`;
  };

  const choosers = [
    chooser("law_at", "Law", laws.map(writtenLaw)),
    chooser("heating", "real", physics.heating ? materials.map((it) => written(it.heating)) : []),
    chooser("conductivity", "real", physics.varying ? materials.map((it) => written(it.conductivity)) : []),
  ];
  program.generated = [header, ...parts, ...choosers].join("\n\n");
  return program;
}
