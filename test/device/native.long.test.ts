/** Every model gives the same bits in native code, and resumes there from a checkpoint of WebAssembly's. */
import { expect, test } from "vitest";
import { findToolchain } from "../../src/host/native.ts";
import { parseScene, solve } from "../../src/index.ts";
import { describeNeeding } from "../support/programs.ts";
import { scratchFolder, shipped } from "../support/scenes.ts";
import { smallCases } from "../support/small-cases.ts";

const file = scratchFolder();
process.env.SKINDEPTH_CACHE = file("cache");

describeNeeding("a C compiler and AVX2", findToolchain(), () => {
  // The ice table and the pump have no kernel but the history's.
  test.each(Object.keys(smallCases).filter((it) => !["ice-table", "ice-pump"].includes(it)))("%s", async (name) => {
    const scene = await parseScene(smallCases[name][0], "scenes/small.yaml");
    const solved = async (kernels) => (await solve(scene, { device: "cpu", kernels })).variables;
    expect(await solved("native")).toEqual(await solved("wasm"));
  });

  test("a checkpoint", async () => {
    const sweep = { "site.latitude": { from: 0, to: 80, count: 200 } };
    const scene = await parseScene(shipped("moon-slopes", { sweep }));
    const [stop, fractions] = [new AbortController(), []];
    const options = { device: "cpu", checkpoint: file("a.checkpoint"), checkpointEvery: 0, resume: true };
    const onProgress = ({ fraction }) => fraction > 0.2 && stop.abort();
    await expect(solve(scene, { ...options, kernels: "wasm", signal: stop.signal, onProgress })).rejects.toThrow();
    const resumed = await solve(scene, {
      ...options,
      kernels: "native",
      onProgress: (it) => fractions.push(it.fraction),
    });
    expect(fractions[1]).toBeGreaterThan(0.2);
    expect({ ...resumed.variables }).toEqual((await solve(scene, { device: "cpu", kernels: "wasm" })).variables);
  });
});
