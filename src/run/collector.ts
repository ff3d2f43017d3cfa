/** Gathers the batches' outputs into one labelled result. */
import { hostArrayOf, type Precision } from "../device/device.ts";
import { InputError } from "../errors.ts";
import { product, Result } from "../result/result.ts";
import { show } from "../scene/problem.ts";
import type { Group } from "./batches.ts";
import type { BatchOutput, Piece, Plan } from "./model.ts";
import type { CheckedScene } from "./scene.ts";

const maxResultBytes = 2 ** 32;
const maxWarnings = 20;

/** How many values each variable holds for one member. */
export function valuesPerMember({ layout }: CheckedScene): Map<string, number> {
  const count = (dimensions: string[]) => product(dimensions.map((it) => layout.dimensions[it].values.length));
  return new Map(Object.entries(layout.variables).map(([name, it]) => [name, count(it.dimensions)]));
}

export function resultBytes(scene: CheckedScene, precision: Precision): number {
  const values = [...valuesPerMember(scene).values()].reduce((a, b) => a + b, 0);
  return scene.ensemble.size * values * hostArrayOf("real", precision).BYTES_PER_ELEMENT;
}

export function checkResultSize(scene: CheckedScene, precision: Precision): void {
  const bytes = resultBytes(scene, precision);
  if (bytes <= maxResultBytes) return;
  throw new InputError(
    `The result of ${scene.ensemble.size} members would take ${show(bytes / 2 ** 30)} GiB, and the limit is ${maxResultBytes / 2 ** 30} GiB. Ask for fewer members or fewer outputs.`,
  );
}

/** The plans' choices and warnings, summed up over members. */
export class PlanSummary {
  private readonly words = new Map<string, Set<string>>();
  private readonly ranges = new Map<string, [number, number]>();
  /** One example of each warning, however its numbers differ. */
  private readonly examples = new Map<string, string>();
  private previous: Plan | undefined;

  add(plan: Plan): void {
    if (plan.warnings !== this.previous?.warnings) plan.warnings.forEach((it) => void this.warn(it));
    if (plan.numerics === this.previous?.numerics) return;
    this.previous = plan;
    for (const [key, value] of Object.entries(plan.numerics)) {
      if (typeof value === "string") this.words.set(key, (this.words.get(key) ?? new Set<string>()).add(value));
      else {
        const [low, high] = this.ranges.get(key) ?? [value, value];
        this.ranges.set(key, [Math.min(low, value), Math.max(high, value)]);
      }
    }
  }

  warn(warning: string): void {
    const kind = warning.replace(/[\d.]+(e[+-]?\d+)?/g, "#");
    if (!this.examples.has(kind) && this.examples.size < maxWarnings) this.examples.set(kind, warning);
  }

  get warnings(): string[] {
    return [...this.examples.values()];
  }

  get numerics(): string {
    const words = [...this.words].map(([key, values]) => `${key} ${[...values].sort().join(" or ")}`);
    const print = (value: number) => (Number.isInteger(value) ? String(value) : show(value));
    const ranges = [...this.ranges].map(
      ([key, [low, high]]) => `${key} ${print(low)}${high > low ? ` to ${print(high)}` : ""}`,
    );
    return [...words, ...ranges].join(", ");
  }
}

export class Collector {
  private readonly result: Result;
  private readonly scene: CheckedScene;
  private readonly counts: Map<string, number>;
  private readonly summary = new PlanSummary();

  constructor(scene: CheckedScene, precision: Precision) {
    const { ensemble, layout } = scene;
    this.scene = scene;
    this.counts = valuesPerMember(scene);
    const result = new Result(ensemble.dimensions, layout.dimensions, ensemble.memberCoordinates);
    const shaped = (own: string[]) => {
      const dimensions = [...result.ensembleDimensions, ...own];
      return { dimensions, shape: dimensions.map((it) => result.dimensions[it].values.length) };
    };
    for (const [name, { dimensions, units, description }] of Object.entries(layout.variables)) {
      const axes = shaped(dimensions);
      result.variables[name] = {
        ...axes,
        units,
        description,
        data: new (hostArrayOf("real", precision))(product(axes.shape)),
      };
    }
    const description = "0 where the member was solved, 1 where it failed";
    result.variables.status = { ...shaped([]), units: "1", description, data: new Uint8Array(ensemble.size) };
    this.result = result;
  }

  add({ members, plans }: Group, { values, failures, warnings = [] }: BatchOutput): void {
    const { variables } = this.result;
    for (const [name, count] of this.counts) {
      const { data } = variables[name];
      const source = values[name];
      for (const [position, member] of members.entries()) {
        if (failures.has(position)) data.fill(Number.NaN, member * count, (member + 1) * count);
        else if (source) for (let i = 0; i < count; i++) data[member * count + i] = source[position * count + i];
      }
    }
    for (const [position, reason] of failures) {
      const member = members[position];
      variables.status.data[member] = 1;
      this.result.failures.push({ member, label: this.scene.ensemble.label(member), reason });
    }
    for (const plan of plans) this.summary.add(plan);
    for (const warning of warnings) this.summary.warn(warning);
  }

  addPiece(member: number, { variable, offset, values }: Piece): void {
    this.result.variables[variable].data.set(values, member * (this.counts.get(variable) ?? 0) + offset);
  }

  finish(): Result {
    const { result, summary } = this;
    result.failures.sort((a, b) => a.member - b.member);
    result.warnings.push(...summary.warnings);
    result.attributes.numerics = summary.numerics;
    return result;
  }
}
