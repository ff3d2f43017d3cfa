/** Holds the values that an expression takes to the bounds that its key declares. */
import type * as z from "zod";
import { checkBounds, type Rule } from "./fields.ts";
import { ruleAt } from "./paths.ts";
import { at, splitPath } from "./problem.ts";

/** The check returns the value. `where` follows the value in its message, as in " at z = 0.1 m". */
export function boundsCheckFor(schema: z.ZodType): (key: string, value: number, where: () => string) => number {
  const rules = new Map<string, Rule>();
  return (key, value, where) => {
    const rule = rules.get(key) ?? (ruleAt(schema, splitPath(key)) as Rule);
    rules.set(key, rule);
    try {
      return checkBounds(value, rule);
    } catch {
      return at(key, () => checkBounds(value, rule, where()));
    }
  };
}
