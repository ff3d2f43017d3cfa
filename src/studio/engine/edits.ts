/** Changes to a scene's text that keep its comments. A user's names go in as YAML strings, never as YAML. */

import { type Document, isCollection, visit } from "yaml";
import { InputError } from "../../errors.ts";
import { besideFile } from "../../host/files.ts";
import { parseYaml } from "../../scene/document.ts";
import type { Path } from "../../scene/problem.ts";
import type { Slider } from "./check.ts";

export function edited(text: string, change: (document: Document, inline: (value: object) => unknown) => void): string {
  const document = parseYaml(text);
  if (document.errors.length > 0)
    throw new InputError("The scene has a mistake, which is marked in its text. Mend that first.");
  change(document, (value) => document.createNode(value, { flow: true }));
  return document.toString({ lineWidth: 0 });
}

/** Lets a fit adjust a slider's key over the slider's range, or fixes it again. */
export function withFreeKey(text: string, { key, from, to, unit }: Slider, isFree: boolean): string {
  const written = (value: number) => (unit ? `${Number(value.toPrecision(3))} ${unit}` : Number(value.toPrecision(3)));
  const path: Path = ["fit", "parameters", key];
  return edited(text, (document, inline) => {
    if (isFree) document.setIn(path, inline({ from: written(from), to: written(to) }));
    else document.deleteIn(path);
    const parameters = document.getIn(path.slice(0, 2));
    if (isCollection(parameters)) parameters.flow = false;
  });
}

/** Whether some `file` of the scene is this one, in whichever folder. */
export function readsFile(text: string, name: string): boolean {
  let isRead = false;
  visit(parseYaml(text), {
    Pair(_, { key, value }) {
      isRead ||= String(key) === "file" && besideFile("", String(value)) === name;
    },
  });
  return isRead;
}
