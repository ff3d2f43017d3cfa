import { expect, test } from "vitest";
import { InputError } from "../../src/index.ts";
import { edited, readsFile } from "../../src/studio/engine/edits.ts";

test("a scene reads the files that its keys name, and no others", () => {
  const text = "# from old.csv\nfit: { data: [{ file: run1.csv }] }";
  expect(["run1.csv", "1.csv", "old.csv"].map((it) => readsFile(text, it))).toEqual([true, false, false]);
});

test("a scene that is not YAML is left for the user to mend", () => {
  expect(() => edited("model: [column", (document) => document.set("body", "moon"))).toThrow(InputError);
});
