/** Splits expressions between host and device. The host computes each part that is constant, or depends on one axis alone. */
import { dependsOn, type Expression, fingerprint } from "./expression.ts";
import type { Supplier } from "./wgsl.ts";

/** The WGSL that reads what the kernel has. */
export interface Readers {
  /** By the names of the kernel's unknowns. */
  unknowns: Record<string, string>;
  constant(slot: number): string;
  signal(slot: number): string;
  profile(slot: number): string;
}

function slotIn(parts: Expression[], part: Expression): number {
  const text = fingerprint(part, {});
  const known = parts.findIndex((it) => fingerprint(it, {}) === text);
  return known >= 0 ? known : parts.push(part) - 1;
}

/** The parts that the host supplies, in the order of their slots. They are gathered as expressions are written. */
export class HoistedParts {
  readonly constants: Expression[] = [];
  /** Functions of `t` alone. */
  readonly signals: Expression[] = [];
  /** Functions of the coordinate alone. */
  readonly profiles: Expression[] = [];

  /** A layered body keeps a list of `profiles` for each layer. */
  supplier(coordinate: string, read: Readers, profiles = this.profiles): Supplier {
    return (part) => {
      if (dependsOn(part, ...Object.keys(read.unknowns)))
        return part.kind === "name" ? read.unknowns[part.name] : undefined;
      const [byPlace, byTime] = [dependsOn(part, coordinate), dependsOn(part, "t")];
      if (byPlace && byTime) return undefined;
      if (byTime) return read.signal(slotIn(this.signals, part));
      return byPlace ? read.profile(slotIn(profiles, part)) : read.constant(slotIn(this.constants, part));
    };
  }
}
