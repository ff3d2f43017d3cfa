/** Every shipped scene runs and is plotted, on kernels that any WebGPU driver must accept. */
import { readdirSync, readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { compile } from "../../src/device/simd/compiler/compile.ts";
import { fit, parseScene, save, solve } from "../../src/index.ts";
import { scratchFolder, shipped } from "../support/scenes.ts";
import { shortened } from "../support/shortened.ts";

vi.mock("../../src/device/simd/compiler/compile.ts", { spy: true });
const file = scratchFolder();
const names = readdirSync("scenes").flatMap((it) => /^(.*)\.yaml$/.exec(it)?.[1] ?? []);

test.each(names)("%s", async (name) => {
  const data = shortened(name, shipped(name));
  const scene = await parseScene(data, `scenes/${name}.yaml`);
  vi.mocked(compile).mockClear();
  const result = await (data.fit ? fit : solve)(scene, { device: "cpu" });
  expect(result.failures).toEqual([]);
  await save(result, file("plot.svg"));
  expect(readFileSync(file("plot.svg"), "utf8")).toMatch(/role-mark/);
  const variables = Object.entries(result.variables).map(
    ([it, { dimensions, units }]) => `${it}(${dimensions}) ${units}`,
  );
  expect(variables.sort().join("\n")).toMatchSnapshot();

  const { calls, results } = vi.mocked(compile).mock;
  for (const [i, [shader, { storage }, precision]] of calls.entries()) {
    const { scratchBytes, lanes } = results[i].value;
    expect(storage.length, shader.name).toBeLessThanOrEqual(8);
    expect(scratchBytes / lanes / (precision === "f64" ? 2 : 1), shader.name).toBeLessThanOrEqual(8192);
  }
  expect(calls.length > 0).toBe(result.attributes.model !== "electrode" || data.electrode.shape === "disk");
});
