/** Changes to a scene's text that keep its comments. A user's names go in as YAML strings, never as YAML. */
import { type Document, isCollection, parseDocument } from "yaml";
import type { Path } from "../../scene/problem.ts";
import type { Slider } from "./check.ts";

export function edited(text: string, change: (document: Document, inline: (value: object) => unknown) => void): string {
  const document = parseDocument(text);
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
