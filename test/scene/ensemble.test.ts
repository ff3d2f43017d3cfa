import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { loadScene, parseScene } from "../../src/index.ts";
import { sceneJsonSchema } from "../../src/models/json-schema.ts";
import { scratchFolder, shipped } from "../support/scenes.ts";

const file = scratchFolder();
const ensembleOf = async (changes) =>
  (await parseScene(shipped("moon-slopes", { sweep: {}, ...changes }), file("s.yaml"))).ensemble;

test("a sweep's keys become dimensions in the order written, the last varying fastest", async () => {
  const ensemble = await ensembleOf({
    members: [{ name: "dark", surface: { albedo: 0.05 } }, { name: "mare" }],
    sweep: {
      "ground.depth": ["50 cm", "2 m"],
      "ground.layers.0.thermalInertia": { from: 10, to: 1000, count: 3, spacing: "log" },
    },
  });
  expect(Object.keys(ensemble.dimensions)).toEqual(["member", "ground_depth", "ground_layers_0_thermalInertia"]);
  expect(ensemble.dimensions.ground_depth).toMatchObject({ values: Float64Array.of(0.5, 2), units: "m" });
  expect(ensemble.memberCoordinates).toMatchObject({
    member_name: { values: ["dark", "mare"] },
    surface_albedo: { values: Float64Array.of(0.05, 0.12) },
  });
  const { surface, ground } = ensemble.member(4);
  expect([surface.albedo.value, surface.emissivity.value, ground.depth, ground.layers[0].thermalInertia.value]).toEqual(
    [0.05, 0.95, 2, 100],
  );
});

test("a swept parameter reaches every expression that uses it", async () => {
  const ensemble = await ensembleOf({
    parameters: { H: "7 cm", deep: "10 * H" },
    ground: { depth: "deep + 0.1", layers: [{ preset: "lunar-regolith", scaleHeight: "H" }] },
    sweep: { "parameters.H": [0.05, 0.1] },
  });
  expect(ensemble.dimensions.parameters_H.units).toBe("m");
  expect(ensemble.member(1).ground).toMatchObject({ depth: 1.1, layers: [{ scaleHeight: 0.1 }] });
});

test("members may change a preset, and a sweep may reach into one", async () => {
  const ensemble = await ensembleOf({
    body: "moon",
    members: [{}, { body: "ceres" }],
    sweep: { "body.solarConstant": [1000] },
  });
  expect([0, 1].map((it) => ensemble.member(it).body)).toMatchObject([
    { day: 29.53059 * 86400, solarConstant: 1000 },
    { day: 32673.6, solarConstant: 1000 },
  ]);
});

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

test.each([
  ["plain", "name,site.latitude,ground.depth\nApollo 15,26.1,0.5\nTycho,-43.3,1.25\n"],
  ["with units", "name,site.latitude (°),ground.depth [cm]\nApollo 15,26.1,50\nTycho,-43.3,1.25 m"],
  [
    "from a European spreadsheet",
    "\ufeffsep=;\r\nName;Site.Latitude;GROUND.DEPTH;;\r\nApollo 15;26,1;0,5;;\r\n;;;;\r\nTycho;−43,3;1,25;;\r\n",
  ],
  [
    "in UTF-16 with tabs",
    utf16("name\tsite.latitude\tground.depth\r\nApollo 15\t26.1\t5e-1\r\nTycho\t-43.3\t1.25\r\n"),
  ],
  [
    "in Windows-1252",
    Buffer.from("name,site.latitude (°),ground.depth (µm)\nApollo 15,26.1,5e5\nTycho,-43.3,1.25D6\n", "latin1"),
  ],
  [
    "with a title, comments and blanks",
    'Landing sites\n\n# from the atlas\nname  site.latitude  ground.depth\n"Apollo 15"  26.1  0.5\n# south\n Tycho  -43.3  1.25\n\n',
  ],
  ["with a row of units", "name,site.latitude,ground.depth\n,[deg],[cm]\nApollo 15,26.1,50\nTycho,-43.3,125\n"],
  ["with remarks", "name,site.latitude,ground.depth,Remarks\nApollo 15,26.1,0.5,probe\nTycho,-43.3,1.25,\n"],
  ["in capitals", "NAME,SITE.LATITUDE (DEG),GROUND.DEPTH (CM)\nApollo 15,26.1,50\nTycho,-43.3,125\n"],
  ["with a total", "name,site.latitude,ground.depth\nApollo 15,26.1,0.5\nTycho,-43.3,1.25\nTotal,-17.2,1.75\n,,\n"],
  [
    "in UTF-8 with a stray byte",
    Buffer.concat([
      Buffer.from("# caf\xe9\n", "latin1"),
      Buffer.from("name,site.latitude (°),ground.depth\nApollo 15,26.1,0.5\nTycho,−43.3,1.25\n"),
    ]),
  ],
  ["quoted", '"name","site.latitude","ground.depth"\n"Apollo 15","26,1","0,5"\n"Tycho","-43,3","1,25"\n'],
])("a table of members saved %s", async (_, contents) => {
  file("sites.csv", contents);
  const ensemble = await ensembleOf({ members: { file: "sites.csv" } });
  expect(ensemble.memberCoordinates.member_name.values).toEqual(["Apollo 15", "Tycho"]);
  expect([0, 1].map((it) => ensemble.member(it)).map(({ site, ground }) => [site.latitude, ground.depth])).toEqual([
    [26.1, 0.5],
    [-43.3, 1.25],
  ]);
});

test.each([
  ["UTF-16", (text) => utf16(text.replaceAll("\n", "\r\n"))],
  ["JSON", (text) => JSON.stringify(parse(text), null, "\t")],
  ["YAML with merges", (text) => text.replace("site: {", "site: { <<: { slope: 9, longitude: 0 },")],
])("a scene saved as %s reads like a plain one", async (_, save) => {
  const text = readFileSync("scenes/moon-slopes.yaml", "utf8");
  const [saved, plain] = [await loadScene(file("saved", save(text))), await parseScene(text)];
  expect(saved.ensemble.member(77)).toEqual(plain.ensemble.member(77));
});

test("the JSON Schema accepts every shipped scene, and marks mistakes", async () => {
  const isValid = new Ajv({ strict: false }).compile(await sceneJsonSchema());
  for (const name of readdirSync("scenes").filter((it) => it.endsWith(".yaml"))) {
    expect(isValid(shipped(name.slice(0, -5))), `${name}: ${JSON.stringify(isValid.errors)}`).toBe(true);
  }
  expect(isValid({ model: "column", body: "moon" })).toBe(true);
  for (const surface of [{ albdeo: 0.1 }, { albedo: 12 }])
    expect(isValid(shipped("moon-slopes", { surface }))).toBe(false);
});
