import { expect, test } from "vitest";
import * as z from "zod";
import { CheckedScene } from "../../src/run/scene.ts";
import { readDocument } from "../../src/scene/document.ts";
import { commonKeys, quantity } from "../../src/scene/fields.ts";
import { SceneProblem } from "../../src/scene/problem.ts";

function load(text, calls) {
  const model = {
    schema: z.strictObject({ ...commonKeys, source: z.string(), size: quantity("m") }),
    async prepare({ source }) {
      await new Promise((resolve) => setTimeout(resolve));
      if (source === "broken") throw new SceneProblem("source", "is broken.");
      calls.push(`read ${source}`);
    },
    plan({ source }) {
      calls.push(`plan ${source}`);
      return { promise: {} };
    },
    layout: () => ({ dimensions: {}, variables: {} }),
  };
  return CheckedScene.of(readDocument(text, "scene.yaml"), "mock", model);
}

test("a model prepares each listed member once, before any is planned", async () => {
  const calls = [];
  await load("members: [{ source: a }, { source: b }]\nsweep: { size: [1, 2] }", calls);
  expect(calls).toEqual(["read a", "read b", "plan a", "plan a", "plan b", "plan b"]);
});

test("a problem in preparing names the line", async () => {
  await expect(load("size: 1\nmembers:\n  - source: a\n  - source: broken", [])).rejects.toThrow(
    /scene.yaml:4:\d+ {2}source is broken/,
  );
});
