/** Outside programs that some tests need. Without one, those tests skip visibly, and fail in CI. */
import { execFileSync, spawnSync } from "node:child_process";
import { describe, test } from "vitest";

export function describeNeeding(what, present, define) {
  if (present) describe(`with ${what}`, define);
  else if (!process.env.CI) test.skip(`needs ${what}`, () => {});
  else {
    test(`CI has ${what}`, () => {
      throw new Error(`${what} is missing.`);
    });
  }
}

/** A function that runs a Python script and parses the JSON it prints, or undefined if no Python has the modules. */
export function pythonWith(...modules) {
  const probe = ["-c", `import ${modules.join(", ")}`];
  const python = ["/usr/bin/python3", "python3"].find((it) => spawnSync(it, probe).status === 0);
  if (!python) return undefined;
  return (script, ...args) =>
    JSON.parse(execFileSync(python, ["-c", script, ...args], { encoding: "utf8", maxBuffer: 2 ** 28 }));
}
