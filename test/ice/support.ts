import { expect } from "vitest";
import { parseScene, solve } from "../../src/library.ts";
import { scratchFolder, unauditedOnAdapters } from "../support/scenes.ts";

export const year = 31_557_600;
export const sol = 88_775.244;
const saturationPressure = (T) => Math.exp(28.9074 - 6143.7 / T);
export const saturatedDensity = (T) => saturationPressure(T) / (461.53 * T);

export const fileWith = scratchFolder();

/** A scene's variables as plain arrays, with the whole result beside them. */
export async function run(scene, options = { device: "cpu", threads: 1 }) {
  const result = await solve(await parseScene(unauditedOnAdapters(scene, options?.device)), options);
  const arrays = Object.keys(result.variables).map((name) => [name, Array.from(result.select(name).data)]);
  return { ...Object.fromEntries(arrays), result };
}

export function expectRelative(actual, expected, tolerance) {
  const [found, wanted] = [[actual].flat(), [expected].flat()];
  expect(found.length).toBe(wanted.length);
  for (const [i, value] of wanted.entries())
    expect(Math.abs(found[i] / value - 1), `${found[i]} against ${value}`).toBeLessThanOrEqual(tolerance);
}

/** Runs all members as one batch, once straight through and once handed to a fresh batch after some advances. */
export async function expectSameAfterRestore(source, device, advances) {
  const scene = await parseScene(source);
  const start = () => scene.model.start(scene.samples, device);
  const finish = async (batch) => {
    while ((await batch.advance()) < 1);
    const output = await batch.collect();
    batch.release();
    return output;
  };
  const [first, second] = [await start(), await start()];
  for (let i = 0; i < advances; i++) expect(await first.advance()).toBeLessThan(1);
  second.restore(await first.save());
  expect(await finish(second)).toEqual(await finish(first));
}
