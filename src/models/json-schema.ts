/** The JSON Schema of the scene language, for editors. */
import * as z from "zod";
import { fitSchema } from "../fit/schema.ts";
import { ensembleKeys } from "../scene/ensemble.ts";
import { models } from "./registry.ts";

export async function sceneJsonSchema(): Promise<object> {
  const cases = Object.entries(models).map(async ([name, load]) => {
    const model = await load();
    const own = model.schema as unknown as z.ZodObject;
    const whole = z.strictObject({
      $schema: z.string().optional(),
      model: z.literal(name),
      ...own.shape,
      ...ensembleKeys,
      fit: z.unknown().optional(),
    });
    const { $schema: _, ...schema } = z.toJSONSchema(whole, {
      io: "input",
      target: "draft-7",
      // A preset may supply any key, so only `skindepth check` can tell that one is missing.
      override: ({ jsonSchema }) => model.expand && delete jsonSchema.required,
    });
    // biome-ignore lint/suspicious/noThenProperty: `then` is JSON Schema's keyword
    return { if: { properties: { model: { const: name } } }, then: schema };
  });
  const { $schema: _, ...fit } = z.toJSONSchema(fitSchema, { io: "input", target: "draft-7" });
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A skindepth scene",
    type: "object",
    required: ["model"],
    properties: { model: { enum: Object.keys(models) }, fit },
    allOf: await Promise.all(cases),
  };
}
