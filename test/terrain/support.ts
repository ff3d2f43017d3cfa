import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { parseScene, solve } from "../../src/library.ts";
import { range } from "../support/numbers.ts";
import { unauditedOnAdapters } from "../support/scenes.ts";

export const folder = mkdtempSync(join(tmpdir(), "skindepth-terrain-"));
afterAll(() => rmSync(folder, { recursive: true }));
process.env.SKINDEPTH_CACHE = join(folder, "cache");

export const sigma = 5.670374e-8;
export const radians = (degrees) => (degrees * Math.PI) / 180;
export const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
export const shareWithin = (errors, tolerance) => mean(errors.map((it) => Number(Math.abs(it) <= tolerance)));

export function written(name, contents) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

/** A bare matrix of `height(column, row)`. */
export function matrix(columns, rows, height) {
  return written("map.txt", range(rows, (j) => range(columns, (i) => height(i, j)).join(" ")).join("\n"));
}

export const terrainScene = (scene) => parseScene({ model: "terrain", ...scene });

/** The values of each variable. */
export function mapsOf(result) {
  expect(result.failures).toEqual([]);
  return Object.fromEntries(Object.entries(result.variables).map(([name, it]) => [name, it.data]));
}

export async function run(scene, device = "cpu") {
  return mapsOf(
    await solve(await terrainScene(unauditedOnAdapters({ model: "terrain", ...scene }, device)), {
      device,
      threads: 1,
    }),
  );
}

export function published(name) {
  const lines = readFileSync(`test/terrain/published-${name}.csv`, "utf8").trim().split("\n");
  return lines.filter((it) => !it.startsWith("#")).map((it) => it.split(",").map(Number));
}
