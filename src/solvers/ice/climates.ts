/** The yearly means at each member's site, found again whenever its ice or its orbit has changed. */
import type { Device } from "../../device/device.ts";
import { RecordLayout } from "../../device/records.ts";
import { interpolate } from "../../numerics/interpolation.ts";
import { withClimate } from "../column/climate.ts";
import { type Climate, climateFields } from "../column/climate-fields.ts";
import type { ColumnPlan } from "../column/plan.ts";
import { survey } from "../column/survey.ts";

export interface Request {
  member: number;
  column: ColumnPlan;
  /** Of the air, Pa. */
  vapourPressure: number;
}

/** The mean density of saturated vapour at a depth. It is close to exponential between nodes. */
export function saturationIn({ depths, saturation }: Climate): (z: number) => number {
  const logarithms = saturation.map(Math.log);
  return (z) => Math.exp(interpolate(depths, logarithms, z));
}

export class Climates {
  /** Each member's last climate, from which its next spin-up starts. */
  readonly memory: Float64Array;
  private readonly sizes: Record<keyof Climate, number>;
  private readonly layout: RecordLayout<keyof Climate>;
  private readonly device: Device;

  /** All columns have the shape of the one given. */
  constructor(members: number, { setup, columns }: ColumnPlan, device: Device) {
    this.sizes = climateFields(setup.nodes.length, columns);
    this.layout = new RecordLayout(this.sizes);
    this.memory = new Float64Array(members * this.layout.length);
    this.device = device;
  }

  /** Views of the memory. They hold zeros before the first solve. */
  of(member: number): Climate {
    const { length, offsets } = this.layout;
    const views = Object.entries(offsets).map(([name, offset]) => {
      const start = member * length + offset;
      return [name, this.memory.subarray(start, start + this.sizes[name as keyof Climate])];
    });
    return Object.fromEntries(views);
  }

  /** Returns the reasons of the members that failed. */
  async *solve(requests: Request[], progress: [number, number]): AsyncGenerator<number, Map<number, string>> {
    const plans = requests.map(({ member, column, vapourPressure }) => {
      const last = this.of(member);
      return withClimate(column, vapourPressure, last.depths[1] > 0 ? last : undefined);
    });
    const failures = new Map<number, string>();
    for (const [i, finding] of (yield* survey(plans, this.device, progress)).entries()) {
      const { member } = requests[i];
      if (typeof finding === "string") failures.set(member, finding);
      else for (const [name, view] of Object.entries(this.of(member))) view.set(finding[name]);
    }
    return failures;
  }
}
