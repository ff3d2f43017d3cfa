/** A scene's text as plain data, and the way back from a key to its line. */
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, type Node, parseDocument } from "yaml";
import { InputError, messageOf } from "../errors.ts";
import { type Path, SceneProblem } from "./problem.ts";

export type Data = Record<string, unknown>;

export interface SceneDocument {
  file: string;
  text: string;
  data: Data;
  /** Files that came with the scene instead of lying beside it, by the names that it gives them. */
  provided: Record<string, Uint8Array | string>;
  /** `file:line:column` of the key at `path`, or of the nearest one above it that was written. */
  locate(path: Path): string;
}

export const maxSceneBytes = 16 * 2 ** 20;
const maxNesting = 32;
/** Values that aliases may add to those written out. */
const maxAliasedValues = 1e6;

export function isData(value: unknown): value is Data {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Aliases share their data, so a few lines can stand for billions of values, or for a cycle. */
function checkSize(data: unknown, maxValues: number): void {
  const path: (string | number)[] = [];
  let values = 0;
  const visit = (value: unknown): void => {
    if (++values > maxValues) {
      throw new SceneProblem(
        path.slice(0, 1),
        `expands through its aliases to over ${maxAliasedValues} values. Use sweep or members instead.`,
      );
    }
    if (path.length > maxNesting)
      throw new SceneProblem(
        path.slice(0, 2),
        `is nested more than ${maxNesting} deep. Check its brackets and aliases.`,
      );
    if (typeof value !== "object" || value === null) return;
    for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
      path.push(key);
      visit(child);
      path.pop();
    }
  };
  visit(data);
}

const remedies: Record<string, string> = {
  DUPLICATE_KEY: "Remove one of the two.",
  TAB_AS_INDENT: "Indent with spaces.",
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put quotes round a value that holds ": ".',
  MULTIPLE_DOCS: "Keep one scene in a file.",
};

/** Pasted text often has no-break spaces, which YAML does not take for blanks. */
export function parseYaml(text: string, lineCounter?: LineCounter) {
  return parseDocument(text.replace(/[\u00a0\u202f]/g, " "), { lineCounter, prettyErrors: false, logLevel: "silent" });
}

export function readDocument(text: string, file: string, provided: SceneDocument["provided"] = {}): SceneDocument {
  const lineCounter = new LineCounter();
  const document = parseYaml(text, lineCounter);
  const place = (offset: number): string => {
    const { line, col } = lineCounter.linePos(offset);
    return `${file}:${Math.max(line, 1)}:${Math.max(col, 1)}`;
  };
  const locate = (path: Path): string => {
    let node: unknown = document.contents;
    let found: Node | undefined;
    for (const key of path) {
      if (isAlias(node)) node = node.resolve(document);
      const pair = isMap(node)
        ? node.items.find((it) => isScalar(it.key) && String(it.key.value) === String(key))
        : undefined;
      node = pair?.value ?? (isSeq(node) ? node.items[Number(key)] : undefined);
      const written = pair?.key ?? node;
      if (!isNode(written)) break;
      found = written;
    }
    return place(found?.range?.[0] ?? 0);
  };

  const [error] = document.errors;
  if (error) {
    const remedy = remedies[error.code] ?? "Check the brackets, quotes and indentation here.";
    throw new InputError(`${place(error.pos[0])}  This is not valid YAML: ${error.message.split(";")[0]}. ${remedy}`);
  }
  try {
    const data: unknown = document.toJS({ maxAliasCount: -1 });
    if (!isData(data))
      throw new SceneProblem(
        [],
        "A scene is a set of keys, starting with `model:`. `skindepth init` writes an example.",
      );
    checkSize(data, text.length + maxAliasedValues);
    return { file, text, data: withMerges(data) as Data, provided, locate };
  } catch (problem) {
    const path = problem instanceof SceneProblem ? problem.path : [];
    throw new InputError(`${locate(path)}  ${`${path.join(".")} ${messageOf(problem)}`.trim()}`);
  }
}

/** Applies YAML's `<<` keys. The parser could, but it copies as it merges, before the size has been checked. */
function withMerges(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withMerges);
  if (!isData(value)) return value;
  const { "<<": merged = [], ...own } = value;
  const inherited = [withMerges(merged)].flat().filter(isData).reverse();
  return Object.fromEntries([
    ...inherited.flatMap(Object.entries),
    ...Object.entries(own).map(([key, it]) => [key, withMerges(it)]),
  ]);
}
