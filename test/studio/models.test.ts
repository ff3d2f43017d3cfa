/** A scene of each model in the browser, with WebGPU and without, against the command line. */
import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { models } from "../../src/models/registry.ts";
import { chromiumPath, launch, startPlainHost, startStudio, visit } from "../support/browser.ts";
import { skindepth } from "../support/command.ts";
import { describeNeeding } from "../support/programs.ts";
import { scratchFolder, shipped } from "../support/scenes.ts";
import { downloaded, linkFor, press, statusOf } from "./support.ts";

const file = scratchFolder();
const quick = (name, changes) => shipped(name, { accuracy: "draft", sweep: undefined, members: undefined, ...changes });

/** Each with the variable that is compared, and how far the GPU may differ, as a share of its largest value. */
const cases = {
  column: [quick("europa-bilayer"), "surface_temperature", 1e-4],
  terrain: [
    quick("crater-shadows", { terrain: { cells: 17, spacing: 10, crater: { diameter: 120, depth: 20 } }, output: {} }),
    "surface_temperature",
    1e-3,
  ],
  grid: [quick("roof-thermal-bridge"), "heat_flow", 1e-3],
  electrode: [quick("microdisk-sweep", { sweep: { "technique.scanRate": [0.1, 10] } }), "current", 1e-3],
  transport: [quick("pollutant-front"), "value", 1e-4],
  "heat-wave": [quick("heat-pulse"), "temperature", 1e-5],
  exosphere: [
    quick("moon-exosphere", { source: { molecules: 4000 }, time: { duration: "5 d" } }),
    "fraction_destroyed",
    0.1,
  ],
  "ice-table": [quick("mars-ice-table"), "ice_table_depth", 0.01],
  "ice-history": [
    quick("ceres-ice-loss", {
      time: { from: "-1 Myr" },
      output: { intervals: 2 },
      numerics: { step: "0.5 Myr", nodes: 20, stepsPerDay: 8 },
    }),
    "ice_table_depth",
    0.01,
  ],
  "ice-pump": [quick("moon-ice-pump", { site: { latitude: 85 } }), "surface_coverage", 0.01],
  vapour: [quick("mars-vapour", { time: { duration: "20 d" }, output: { intervals: 10 } }), "vapour_pressure", 0.01],
};

function valuesIn(csv, variable) {
  const rows = Papa.parse(String(csv).trim(), { header: true }).data.filter((it) => it.variable === variable);
  return rows.map((it) => Number(it.value));
}

const fromCommand = new Map();
function expectedFor(model) {
  if (!fromCommand.has(model)) {
    const { status, stderr } = skindepth(
      "run",
      file("scene.yaml", stringify(cases[model][0])),
      "--device",
      "cpu",
      "--out",
      file("out.csv"),
    );
    expect(status, stderr).toBe(0);
    fromCommand.set(model, valuesIn(readFileSync(file("out.csv")), cases[model][1]));
  }
  return fromCommand.get(model);
}

test("every model has a case", () => {
  expect(Object.keys(cases).sort()).toEqual(Object.keys(models).sort());
});

describeNeeding("Chromium", chromiumPath, () => {
  describe.each([
    {
      setting: "with WebGPU",
      webGpu: true,
      serve: startStudio,
      device: /on gpu .*software adapter/,
      names: Object.keys(cases),
    },
    {
      setting: "without WebGPU",
      webGpu: false,
      serve: startStudio,
      device: /on cpu \(WebAssembly SIMD/,
      names: Object.keys(cases),
    },
    {
      setting: "from a plain host",
      webGpu: false,
      serve: () => startPlainHost("dist/browser"),
      device: /SIMD, 1 thread/,
      names: ["column", "grid"],
    },
  ])("$setting", ({ webGpu, serve, device, names }) => {
    let [browser, server, page] = [];
    beforeAll(async () => {
      [browser, server] = await Promise.all([launch({ webGpu }), serve()]);
      page = await visit(browser, server.address);
    });
    afterAll(() => Promise.all([browser?.close(), server?.stop()]));

    test.each(names)("%s gives the command's numbers, and draws them", async (model) => {
      const [scene, variable, onGpu] = cases[model];
      await page.goto(server.address + linkFor(scene));
      await statusOf(page, /Press Run/);
      await page.getByLabel("Device").selectOption(webGpu ? "gpu" : "auto");
      await press(page, "Run");
      expect(await statusOf(page)).toMatch(device);
      const [found, expected] = [valuesIn((await downloaded(page, "CSV")).contents, variable), expectedFor(model)];
      const size = Math.max(...expected.map(Math.abs));
      expect([found.length, size > 0]).toEqual([expected.length, true]);
      expect(Math.max(...found.map((it, i) => Math.abs(it - expected[i]))) / size).toBeLessThanOrEqual(
        webGpu ? onGpu : onGpu / 10,
      );
      expect(await page.locator("figure svg").count()).toBeGreaterThan(0);
      expect(page.errors).toEqual([]);
    });
  });
});
