/**
 * Every model of the registry needs a file of its name in `cases/`, whose default export holds:
 *
 * - `scenes`: quick scenes that between them give each key something to act on.
 * - `values`: by key, a value to try where no scene has one. `files` holds the files that any scene names.
 * - `refused`: the keys that the model refuses whatever their value.
 * - `idle`: by key, why it cannot bear on this model's result. A released scene may hold it, so it cannot be refused.
 * - `sound`: scenes that must meet their accuracy, and pass `--verify`, without a warning.
 * - `coarse`: scenes whose numerics are far too coarse.
 * - `sized`: scenes that are large enough to be measured, and `work`, which solves one and counts its updates.
 * - `oversized`: scenes that no run could hold.
 */
import { parseScene, solve } from "../../src/index.ts";
import { models } from "../../src/models/registry.ts";
import { cpu } from "../support/devices.ts";

async function caseOf(name) {
  const own = { values: {}, files: {}, refused: [], idle: {}, ...(await import(`./cases/${name}.ts`)).default };
  const parsed = (data) => parseScene(data, "scene.yaml", own.files);
  const solved = async (data, options) => {
    const scene = await parsed(data);
    const device = cpu[scene.samples.some((it) => it.precision === "f64") ? "f64" : "f32"];
    return solve(scene, { device, ...options });
  };
  return { ...own, name, model: await models[name](), parsed, solved };
}

/** `MODEL=grid` keeps to one. */
export const cases = await Promise.all((process.env.MODEL?.split(",") ?? Object.keys(models)).map(caseOf));
