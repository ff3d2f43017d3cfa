/** What a line's grid and steps must resolve in the scene's inputs. */
import { dependsOn, type Expression, type Values } from "../../scene/expression/expression.ts";
import { type Feature, Forcing } from "../../scene/forcing/forcing.ts";
import { givenParts, isFactored, separated } from "./terms.ts";

/** Where and how long a member runs, and its parameters. */
export interface Setting {
  domain: [number, number];
  duration: number;
  parameters: Values;
}

/** An amount adds up over a cell or a step, a conductance adds in series, and a level has no mean that stands for it. */
export type Role = "amount" | "conductance" | "level";
export type Input = [key: string, expression: Expression | undefined, role: Role];

export interface Detail extends Feature {
  key: string;
  /** Whether its exact mean reaches a cell or a step that is too large to resolve it. */
  integrable: boolean;
  /** The speed of a brief gust, which limits only the steps within it. */
  speed?: number;
}

export interface Features {
  inSpace: Detail[];
  inTime: Detail[];
  /** Whether anything jumps along x. */
  layered: boolean;
  /** The times at which something jumps, and those of the lesser breaks. */
  jumps: number[];
  kinks: number[];
  /** Says which key could not be searched to the end, if any. */
  unseen?: string;
}

/** As shares of a part's range: a lesser jump is treated as a kink, and a lower feature is left to the refinement. */
const smallest = { jump: 0.01, feature: 1e-3 };

export function featuresOf(inputs: Input[], { domain, duration, parameters }: Setting): Features {
  const found: Features = { inSpace: [], inTime: [], layered: false, jumps: [], kinks: [] };
  const box = { x: domain, t: [0, duration] } as const;
  for (const [key, given, role] of inputs) {
    if (!given || !dependsOn(given, "x", "t")) continue;
    const expression = separated(given);
    for (const forcing of givenParts(expression).map((it) => new Forcing(it, parameters, ["x", "t"]))) {
      for (const along of ["x", "t"]) {
        const { breaks, features, unresolved } = forcing.survey(along, box);
        if (unresolved)
          found.unseen = `${key} has more detail along ${along} than can be searched, so a narrow pulse in it may have been missed. Simplify it, or shorten the ${along === "t" ? "run" : "domain"}.`;
        if (breaks.length + features.length === 0) continue;
        const { least, most } = forcing.bounds(box);
        const range = most - least || 0;
        for (const { at, jump } of breaks) {
          const jumps = Math.abs(jump) > smallest.jump * range;
          if (along === "t") found[jumps ? "jumps" : "kinks"].push(at);
          else found.layered ||= jumps;
        }
        const adds = along === "x" ? role !== "level" : role === "amount" && !dependsOn(given, "T", "u", "u2");
        const integrable = adds && isFactored(expression, along, role === "amount");
        // A low feature still counts if it delivers as much as a tall and narrow one, or if it may be a barrier.
        const area = features.reduce((most, it) => Math.max(most, Math.min(it.height, range) * it.width), 0);
        for (const it of features)
          if (role === "conductance" || it.height > smallest.feature * Math.min(range, area / it.width))
            found[along === "x" ? "inSpace" : "inTime"].push({ ...it, key, integrable });
      }
    }
  }
  const inOrder = (times: number[]) => [...new Set(times)].sort((a, b) => a - b);
  return { ...found, jumps: inOrder(found.jumps), kinks: inOrder(found.kinks) };
}

export function narrowest(details: Detail[]): Detail | undefined {
  return details.reduce((least, it) => (it.width < least.width ? it : least), details[0]);
}
