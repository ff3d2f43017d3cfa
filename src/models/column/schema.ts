/** The keys of a column scene: all that the solver takes. docs/column.md explains them. */
import * as z from "zod";
import { columnKeys } from "../../solvers/column/keys.ts";

export const columnSchema = z.strictObject(columnKeys);
