import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { complete } from "../../src/studio/page/completion.ts";

const schema = JSON.parse(readFileSync("dist/scene.schema.json", "utf8"));
const labelsAfter = (text) => complete(schema, text, text.length)?.options.map((it) => it.label);

test.each([
  ["model: ", "heat-wave", "site"],
  ["model: column\n", "ground", "species"],
  ["model: column\nsite:\n  lat", "latitude", "ground"],
  ["model: column\nsite:\n  latitude: 3\nsu", "surface", "latitude"],
  ["model: column\nsite: { latitude: 3, ", "slope", "ground"],
  ["model: column\nsite: { latitude: 3,\n  ", "slope", "ground"],
  ["model: column\nground:\n  layers:\n    - { thickness: 1 }\n    - th", "thermalInertia", "layers"],
  ["model: column\nground:\n  layers:\n  - thickness: 1\n    co", "conductivity", "layers"],
  ["model: column\nground: { layers: [{ ", "thermalInertia", "layers"],
  ["model: column\nbody: ", "europa", "day"],
  ["model: column\nsweep:\n  ground.layers.0.", "ground.layers.0.thickness", "thickness"],
  ["model: electrode\nspecies:\n  O: { ", "diffusivity", "shape"],
  ["model: electrode # a: {\nelectrode: { shape: ", "disk", "radius"],
])("after %j comes %s, and not %s", (text, fitting, unfitting) => {
  expect(labelsAfter(text)).toContain(fitting);
  expect(labelsAfter(text)).not.toContain(unfitting);
});

test("nothing is offered in a comment", () => {
  expect(labelsAfter("model: column # si")).toBeUndefined();
});
