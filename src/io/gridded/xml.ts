/** A small XML document as a tree, without namespaces. */
import { Parser } from "saxen";

export interface Element {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: Element[];
}

const deepest = 100;

export function parseXml(text: string): Element {
  const open: Element[] = [{ name: "", attributes: {}, text: "", children: [] }];
  const parser = new Parser();
  parser.on("openTag", (tag, attributes) => {
    const element = { name: tag.slice(tag.indexOf(":") + 1), attributes: attributes(), text: "", children: [] };
    open[open.length - 1].children.push(element);
    if (open.push(element) > deepest) throw new Error(`its XML is nested over ${deepest} deep`);
  });
  parser.on("text", (more, decode) => {
    open[open.length - 1].text += decode(more).trim();
  });
  parser.on("closeTag", () => open.length > 1 && open.pop());
  parser.parse(text.trim());
  return open[0];
}

/** At any depth, in the document's order. */
export function elementsIn(parent: Element | undefined, name: string | RegExp): Element[] {
  const matches = (it: Element) => (typeof name === "string" ? it.name === name : name.test(it.name));
  return parent?.children.flatMap((it) => (matches(it) ? [it] : elementsIn(it, name))) ?? [];
}

export const textIn = (parent: Element | undefined, name: string | RegExp): string | undefined =>
  elementsIn(parent, name)[0]?.text;

export function numberIn(parent: Element | undefined, name: string | RegExp): number | undefined {
  const text = textIn(parent, name);
  return text ? Number(text) : undefined;
}
