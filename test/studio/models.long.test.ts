/** A scene of each model in the browser, with WebGPU and without, against the command line. */
import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { models } from "../../src/models/registry.ts";
import { chromiumPath, launch, startPlainHost, startStudio, visit } from "../support/browser.ts";
import { skindepth } from "../support/command.ts";
import { describeNeeding } from "../support/programs.ts";
import { scratchFolder } from "../support/scenes.ts";
import { smallCases as cases } from "../support/small-cases.ts";
import { downloaded, linkFor, press, statusOf } from "./support.ts";

const file = scratchFolder();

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
