/** Each key of each model changes the result, or is refused. */
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/index.ts";
import { cases } from "./cases.ts";
import { keysOf, variationsOf } from "./keys.ts";

const contentsOf = ({ dimensions, variables, failures }) =>
  JSON.stringify([dimensions, variables, failures], (_, it) => (ArrayBuffer.isView(it) ? it.join() : it));

describe.each(cases)("$name", ({ name, model, scenes: written, values, refused, idle, parsed, solved }) => {
  const keys = keysOf(name);
  const scenes = written.flatMap((it) => [it, ...(model.expand ? [model.expand(it, [])] : [])]);
  const known = new Map();
  const usualOf = async (scene) => {
    if (!known.has(scene)) known.set(scene, contentsOf(await solved(scene)));
    return known.get(scene);
  };

  /** A value that is refused shows nothing of what a good one does. */
  async function hasEffect({ scene, changed }) {
    const result = await solved(changed).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
    return result !== undefined && contentsOf(result) !== (await usualOf(scene));
  }

  test("its case names only its own keys", () => {
    expect([...Object.keys(values), ...refused, ...Object.keys(idle)].filter((it) => !keys.has(it))).toEqual([]);
  });

  test("its scenes are solved", async () => {
    for (const scene of written) expect((await solved(scene)).failures).toEqual([]);
  });

  test.each([...keys])("%s", async (key, leaf) => {
    const variations = variationsOf(leaf, scenes, values);
    expect(variations, "nothing to try: add it to a scene or to values").not.toEqual([]);
    if (refused.includes(key)) {
      await expect(parsed(variations[0].changed)).rejects.toThrow(
        // A whole section, such as body.atmosphere, may be refused by its own name.
        new RegExp(
          leaf.path
            .slice(leaf.path.length > 2 || leaf.words.length > 0 ? -2 : -1)
            .filter((it) => it !== "*")
            .join("|"),
        ),
      );
      for (const { changed } of variations) await expect(parsed(changed)).rejects.toThrow(InputError);
    } else if (key in idle) expect(await hasEffect(variations[0]), "it is listed as idle").toBe(false);
    else {
      for (const variation of variations) if (await hasEffect(variation)) return;
      expect.fail(
        `No effect, or no valid value, among ${JSON.stringify([...new Set(variations.map((it) => it.value))])}`,
      );
    }
  });
});
