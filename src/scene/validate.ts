/** Checks data against a schema, and words the first mistake with its remedy. */
import type * as z from "zod";
import { quote } from "../io/text.ts";
import { keysAt, valueAt } from "./paths.ts";
import { type Path, SceneProblem, suggest } from "./problem.ts";

type Issue = z.core.$ZodIssue;

const forms: Record<string, string> = {
  object: "a set of keys, such as { key: value }",
  record: "a set of keys, such as { key: value }",
  array: "a list, such as [a, b]",
  tuple: "a list, such as [a, b]",
  boolean: "true or false",
  string: "a word",
  int: "a whole number",
};

/** Of a union's failures, those of the alternative that the user most likely meant. */
function narrow(issue: Issue, given: unknown): Issue[] {
  if (issue.code !== "invalid_union" || issue.errors.length === 0) return [issue];
  const isWrongKind = (it: Issue) =>
    it.path.length === 0 && (it.code === "invalid_type" || (it.code === "invalid_value" && typeof given !== "string"));
  const cost = (issues: Issue[]) => (issues.some(isWrongKind) ? 1000 : issues.length);
  const [likeliest] = issue.errors.toSorted((a, b) => cost(a) - cost(b));
  return likeliest
    .flatMap((it) => narrow(it, valueAt(given, it.path as Path)))
    .map((it) => ({ ...it, path: [...issue.path, ...it.path] }));
}

function explain(issue: Issue, schema: z.ZodType, data: unknown, otherKeys: string[]): SceneProblem {
  const path = issue.path as Path;
  const given = valueAt(data, path);
  if (issue.code === "unrecognized_keys") {
    const [key] = issue.keys;
    // In { a: 0,12 } and { a: max(1, 2) } the comma starts a new key.
    const split = valueAt(given, [key]) === null && /^\d|\)/.test(key);
    const known = [...keysAt(schema, path), ...(path.length === 0 ? otherKeys : [])];
    const remedy = split
      ? "Inside { }, a comma ends a value: use a decimal point, or put the value in quotes."
      : suggest(key, known);
    return new SceneProblem([...path, key], `is not a key here. ${remedy}`);
  }
  if (given === undefined) return new SceneProblem(path, "is missing. Add it.");
  if (given === null) return new SceneProblem(path, "has no value. Give it one, or remove it.");
  const choices =
    issue.code === "invalid_value" ? issue.values : "options" in issue ? (issue.options as unknown[]) : undefined;
  if (choices)
    return new SceneProblem(path, `is ${quote(String(given))}. ${suggest(String(given), choices.map(String))}`);
  if (issue.code === "invalid_type")
    return new SceneProblem(path, `must be ${forms[issue.expected] ?? `a ${issue.expected}`}.`);
  if (issue.code === "too_small" || issue.code === "too_big") {
    const bound = issue.code === "too_small" ? `at least ${issue.minimum}` : `at most ${issue.maximum}`;
    return new SceneProblem(
      path,
      Array.isArray(given) ? `has ${given.length} entries. Give it ${bound}.` : `must be ${bound}.`,
    );
  }
  return new SceneProblem(path, issue.message);
}

/** `otherKeys` are top-level keys that were read elsewhere, and may be what a misspelt one meant. */
export function validate<T>(schema: z.ZodType<T>, data: unknown, otherKeys: string[] = []): T {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const issues = result.error.issues.flatMap((it) => narrow(it, valueAt(data, it.path as Path)));
  // A misspelt key also makes the right one missing; the misspelling is the cause.
  throw explain(issues.find((it) => it.code === "unrecognized_keys") ?? issues[0], schema, data, otherKeys);
}
