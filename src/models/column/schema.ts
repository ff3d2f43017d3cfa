/** The keys of a column scene: all that the solver takes. docs/column.md explains them. */
import * as z from "zod";
import { bodyNames } from "../../planet/presets.ts";
import { bodySection } from "../../planet/schema.ts";
import { orWord } from "../../scene/fields.ts";
import { columnKeys, sunDisc } from "../../solvers/column/keys.ts";

const body = orWord(bodyNames, bodySection.extend({ sunDisc }))
  .optional()
  .describe(columnKeys.body.description ?? "");

export const columnSchema = z.strictObject({ ...columnKeys, body });
