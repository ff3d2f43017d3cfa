/** Holds the values that an expression takes to the bounds of its key. */

import * as z from "zod";
import { checkBounds, type Rule } from "../../scene/fields.ts";
import { ruleAt } from "../../scene/paths.ts";
import { at, splitPath } from "../../scene/problem.ts";
import { columnKeys } from "./keys.ts";

const rules = new Map<string, Rule>();

/** `where` follows the value in the message, as in " at z = 0.1 m". */
export function checkValue(key: string, value: number, where: () => string): void {
  const rule = rules.get(key) ?? (ruleAt(z.object(columnKeys), splitPath(key)) as Rule);
  rules.set(key, rule);
  try {
    checkBounds(value, rule);
  } catch {
    at(key, () => checkBounds(value, rule, where()));
  }
}
