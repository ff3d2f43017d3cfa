import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { parse } from "yaml";
import { parseScene, solve } from "../../src/index.ts";

/** A shipped scene as data, with some top-level keys replaced. */
export function shipped(name, changes = {}) {
  return { ...parse(readFileSync(`scenes/${name}.yaml`, "utf8")), ...changes };
}

/** An audit takes a kernel for each resolution, and a software adapter takes seconds to compile a column's. */
export function unauditedOnAdapters(data, device) {
  const isSlow = device?.kind === "gpu" && ["column", "terrain", "ice-table", "vapour"].includes(data.model);
  return isSlow ? { ...data, numerics: { check: false, ...data.numerics } } : data;
}

/** Solves a scene given as data, and expects every member to succeed. */
export async function solved(data, device, path = "scene.yaml") {
  const result = await solve(await parseScene(unauditedOnAdapters(data, device), path), { device });
  expect(result.failures).toEqual([]);
  return result;
}

/** A folder for one test file. The function returned gives a path in it, and writes the file if given contents. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "skindepth-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name, contents) => {
    if (contents !== undefined) writeFileSync(join(folder, name), contents);
    return join(folder, name);
  };
}
