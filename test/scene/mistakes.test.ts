/** A wrong scene is refused with its file, line, key and a remedy. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, parseScene } from "../../src/index.ts";
import { range } from "../support/numbers.ts";
import { scratchFolder } from "../support/scenes.ts";

const file = scratchFolder();
const slopes = readFileSync("scenes/moon-slopes.yaml", "utf8");
const sweep = /^sweep:\n(?: .*\n)+/m;
const bomb = range(12, (i) => `a${i + 1}: &a${i + 1} [${range(10, () => `*a${i}`)}]`).join("\n");
const mergeBomb = range(40, (i) => `a${i + 1}: &a${i + 1} { <<: [*a${i}, *a${i}] }`).join("\n");

test.each([
  ["albedo:", "albdeo:", /^s.yaml:8:3 {2}surface.albdeo is not a key here. Did you mean albedo\?$/],
  ["sweep:", "sweeps:", /^s.yaml:17:1 {2}sweeps is not a key here. Did you mean sweep\?/],
  ["thermalInertia:", "inertia:", /:15:9 {2}ground.layers.0.inertia .* Did you mean thermalInertia/],
  ["solarConstant", "solarconstant", /:5:\d+ {2}body.solarconstant .* Did you mean solarConstant/],
  ["model: column", "model: colum", /:4:1 {2}model is "colum". Did you mean column/],
  [/body: \{.*/, "body: mooon", /:5:1 {2}body is "mooon". Did you mean moon/],
  ["0.8 m", "0.8 kg", /:12:3 {2}ground.depth has the unit "kg", which does not convert to m/],
  ["29.53 d", "29.53 m", /:5:9 {2}body.day has the unit "m"/],
  ["albedo: 0.12", "albedo: 12", /:8:3 {2}surface.albedo is 12, but must be from 0 to 1. For a percentage, write 12 %/],
  ["albedo: 0.12", "albedo: .nan", /:8:3 {2}surface.albedo is NaN/],
  ["albedo: 0.12", "albedo:", /:8:3 {2}surface.albedo has no value/],
  ["albedo: 0.12", "albedo: 3 * 4", /:8:3 {2}surface.albedo is 12/],
  ["albedo: 0.12", "albedo: 12 + incidence / 90", /:8:3 {2}surface.albedo is 12 at an incidence of 0/],
  ["Inertia: 55", "Inertia: -55", /:15:9 {2}ground.layers.0.thermalInertia is -55 .* must be above 0/],
  ["Inertia: 55", "Inertia: 55 - 100 * z", /:15:9 {2}ground.layers.0.thermalInertia is -[\d.]+ .* at z = 0.55/],
  ["Inertia: 55", "Inertia: 55,5", /:15:\d+ {2}ground.layers.0.5 .* a comma ends a value/],
  ["Inertia: 55", "Inertia: 55, conductivity: 1", /:15:7 {2}ground.layers.0 has too many properties/],
  [
    "albedo: 0.12",
    "albedo: 0.1 + incidense / 900",
    /:8:3 {2}surface.albedo uses the unknown name incidense. Did you mean incidence/,
  ],
  ["albedo: 0.12", "albedo: toString", /unknown name toString/],
  ["albedo: 0.12", "albedo: 0.2 * cos(incidence)", /:8:3 .* Use cosd\(incidence\)/],
  ["albedo: 0.12", "albedo: 0.2 * cos(incidence / 2)", /:8:3 .* Use cosd/],
  ["count: 64", "count: 1e12", /:18:3 {2}sweep.site.latitude makes the sweep 6.4e13 members, and the limit is 1e8/],
  ["to: 85", "to: 95", /:18:\d+ {2}sweep.site.latitude.to is 95 degrees, but must be from -90 to 90/],
  ["site.slope:", "site.slop:", /:19:3 {2}sweep.site.slop is not a key. Did you mean slope/],
  ["site.slope:", "ground.layers.3.thickness:", /:19:\d+ .*must be above 0/],
  [/site.slope: .*/, "ground.layers.3.thickness: [1]", /:19:3 {2}ground.layers.3.thickness does not exist/],
  ["site.slope:", "ground.layers.density:", /Number the entry, as in ground.layers.0.density/],
  [/site.slope: .*/, "numerics.scheme: [bdf2]", /:19:3 .* cannot be swept/],
  [/site.slope: .*/, "parameters.H: [1, 2]", /:19:3 {2}parameters.H is not defined/],
  [
    /site.slope: .*/,
    "ground.depth: [1, 0.2]",
    /:23:\d+ {2}output.depths.4 is 0.3 m, below .* \(For .*ground.depth = 0.2/,
  ],
  [sweep, "members:\n  - { site.latitude: 3 }\n  - { site.latitude: 300 }\n", /:19:7 {2}site.latitude is 300/],
  [sweep, "members: [{ __proto__.polluted: 1 }]\n", /is not a key/],
  [sweep, "members: { file: absent.csv }\n", /:17:12 {2}members.file names a file, but absent.csv cannot be read/],
  ["until: periodic", "until: periodic, days: 3", /:16:\d+ {2}time.days and time.until are both given/],
  ["until: periodic", "until: steady", /:16:9 {2}time.until is "steady". Use one of: periodic/],
  ["  emissivity", "\temissivity", /:9:1 {2}This is not valid YAML/],
  ["emissivity: 0.95", "albedo: 0.2", /:9:3 {2}This is not valid YAML: Map keys must be unique/],
  [/$/, `a0: &a0 [1]\n${bomb}`, /:\d+:1 {2}a\d+ expands through its aliases/],
  [/$/, `a0: &a0 { x: 1 }\n${mergeBomb}`, /aliases/],
  [/$/, "a: &a [*a]", /:24:\d+ {2}a.0 is nested more than 32 deep/],
  [/$/, `a: ${"[".repeat(20_000)}`, /^s.yaml:24:/],
  [/^[\s\S]*$/, "", /^s.yaml:1:1 {2}A scene is a set of keys/],
])("mistake %#, in %s, is refused with its place", async (right, wrong, message) => {
  const refusal = await parseScene(slopes.replace(right, wrong), "s.yaml").catch((error) => error);
  expect(refusal).toBeInstanceOf(InputError);
  expect(refusal.message).toMatch(message);
});

test.each([
  ["site.latitude,surface.albedo\n10,0.1\n20,7\n", /sites.csv:3 {2}surface.albedo is 7/],
  ["site.latitude,surface.albedo\n,0.1\n20,\n", /sites.csv {2}No member is left, since every row has a gap/],
  ["site.latitude,surface.albedo\n10,dark\n", /sites.csv:2 {2}surface.albedo is "dark"/],
  ["site.latitude,surface.albedo\n10,0.1\n20,0,2\n", /sites.csv:3 {2}This row has 3 cells/],
  ["site.lattitude\n10\n", /sites.csv:1 {2}site.lattitude is not a key. Did you mean latitude/],
  ["ground.depth (kg)\n10\n", /sites.csv:1 {2}ground.depth has the unit "kg"/],
  ['ground.depth,site.slope\n"1,250",3\n', /sites.csv:2 .* decimal mark or a thousands separator/],
  ["ground.depth;site.slope\n1.250;3,5\n", /sites.csv:2 {2}The point in "1.250" may be a decimal mark or a thousands/],
  ["ground.depth;site.slope\n1,250;3.5\n", /sites.csv:2 {2}The comma in "1,250" may be a decimal mark or a thousands/],
  ["ground.depth;site.slope\n1.25,5;3\n", /sites.csv:2 {2}ground.depth is "1.25,5". Write a number/],
  ["site.latitude\n", /sites.csv has no rows/],
  ["10,20\n", /has no heading/],
])("the table %j is refused", async (table, message) => {
  file("sites.csv", table);
  await expect(parseScene(slopes.replace(sweep, "members: { file: sites.csv }\n"), file("s.yaml"))).rejects.toThrow(
    message,
  );
});

test("no mutation of a scene fails in any way but a refusal", async () => {
  const scenes = ["moon-slopes", "moon-regolith", "europa-bilayer"].map((it) =>
    readFileSync(`scenes/${it}.yaml`, "utf8")
      .replace(/#.*/g, "")
      .replace(/count: \d+/g, "count: 2"),
  );
  const scraps = [
    "",
    "0",
    "-1",
    "1e300",
    "1e-300",
    "[]",
    "{}",
    "null",
    "true",
    "x",
    "t",
    "T",
    "z",
    "1/0",
    "[1]",
    "{ file: 3 }",
    "'",
    "*a",
    ",",
    ":",
  ];
  const mutation = fc.tuple(fc.constantFrom(...scenes), fc.nat(), fc.constantFrom(...scraps));
  await fc.assert(
    fc.asyncProperty(mutation, async ([scene, place, scrap]) => {
      const words = [...scene.matchAll(/[\w.-]+(?: [a-zA-Z/^2]+(?=[,\n\] ]))?|\{[^{}]*\}|\[[^[\]]*\]/g)];
      const { index, 0: word } = words[place % words.length];
      const outcome = await parseScene(scene.slice(0, index) + scrap + scene.slice(index + word.length)).catch(
        (error) => error,
      );
      if (outcome instanceof Error && !(outcome instanceof InputError)) throw outcome;
      expect(outcome.message ?? "scene:1:1").toMatch(/^scene:\d+:\d+/);
    }),
    { seed: 1, numRuns: 1500 },
  );
});
