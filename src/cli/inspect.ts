/** `skindepth inspect` */
import * as z from "zod";
import { InputError } from "../errors.ts";
import { readInput } from "../host/files.ts";
import { maxTableBytes, readTable } from "../io/table/read.ts";
import { inspectTable } from "../scene/inspection.ts";
import { SceneProblem } from "../scene/problem.ts";
import { tableKeys } from "../scene/table-keys.ts";
import { isUnit } from "../scene/units.ts";
import { validate } from "../scene/validate.ts";
import { aligned } from "./aligned.ts";

function optionsFrom(flags: object) {
  try {
    return validate(z.object(tableKeys), flags);
  } catch (error) {
    throw error instanceof SceneProblem ? new InputError(`--${error.path[0]} ${error.message}`) : error;
  }
}

export function inspect(path: string, flags: object): void {
  const table = readTable(readInput(path, maxTableBytes), path, optionsFrom(flags), isUnit);
  const sections = Object.values(inspectTable(table)).filter((it) => it.length > 0);
  console.log(sections.map(aligned).join("\n\n"));
}
