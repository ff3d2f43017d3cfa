/** The library in a user's own Vite project, with no configuration. */
import { cpSync, mkdirSync } from "node:fs";
import { build, createServer } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { chromiumPath, launch, startPlainHost, visit } from "../support/browser.ts";
import { describeNeeding } from "../support/programs.ts";
import { scratchFolder } from "../support/scenes.ts";

const file = scratchFolder();
const project = { root: file(""), configFile: false, logLevel: "error" };
const program = `
import { parseScene, solve } from "skindepth";

const scene = await parseScene({
  model: "column",
  body: { day: "1000 d", solarConstant: 1361 },
  surface: { albedo: 0.5, emissivity: 1 },
  ground: { layers: [{ thermalInertia: 1, volumetricHeatCapacity: 1e6 }] },
  time: { days: 2 },
  numerics: { nodes: 20, stepsPerDay: 48 },
  members: { file: "sites.csv" },
}, "scene.yaml", { "sites.csv": new TextEncoder().encode("site.latitude\\n" + "0\\n".repeat(99)) });
const noons = [];
for (const device of ["cpu", "gpu"]) noons.push(Math.max(...(await solve(scene, { device })).variable("surface_temperature").data));
document.body.append(Object.assign(document.createElement("output"), { textContent: JSON.stringify(noons) }));
`;

async function developing() {
  const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
  const server = await (await createServer({ ...project, server: { host: "127.0.0.1", port: 0, headers } })).listen();
  return { address: server.resolvedUrls.local[0], stop: () => server.close() };
}

async function built() {
  await build({ ...project, base: "./" });
  return startPlainHost(file("dist"));
}

describeNeeding("Chromium", chromiumPath, () => {
  let [browser] = [];
  beforeAll(async () => {
    mkdirSync(file("node_modules/skindepth"), { recursive: true });
    for (const it of ["package.json", "dist/browser"])
      cpSync(it, file(`node_modules/skindepth/${it}`), { recursive: true });
    file("package.json", JSON.stringify({ type: "module", dependencies: { skindepth: "*" } }));
    file("index.html", '<link rel="icon" href="data:,"><body><script type="module" src="/main.js"></script>');
    file("main.js", program);
    browser = await launch({ webGpu: true });
  });
  afterAll(() => browser?.close());

  test.each([
    ["the development server, with threads", developing],
    ["a build, with one thread", built],
  ])("both devices run from %s", async (_, serve) => {
    const server = await serve();
    const page = await visit(browser, server.address);
    const noon = expect.closeTo((680.5 / 5.670374e-8) ** 0.25, 0);
    expect(JSON.parse(await page.locator("output").textContent())).toEqual([noon, noon]);
    expect(page.errors).toEqual([]);
    await page.close();
    await server.stop();
  });
});
