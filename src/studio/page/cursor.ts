/** Where in a scene the cursor stands. The text is being typed, so it is scanned rather than parsed. */

export interface Cursor {
  /** The keys down to the mapping that the cursor is in. An entry of a list is 0. */
  path: (string | 0)[];
  /** The key whose value is being typed, if it is not a key that is. */
  key?: string;
  /** What has been typed of it. */
  typed: string;
}

interface Level {
  /** The column of a block, or Infinity within brackets. */
  column: number;
  isList: boolean;
  key?: string;
}

/** Undefined within a comment. */
export function cursorAfter(text: string): Cursor | undefined {
  const levels: Level[] = [];
  const isInline = () => levels.at(-1)?.column === Infinity;
  let typed = "";
  const lines = text.split("\n");
  for (const [i, line] of lines.entries()) {
    const [code, comment] = line.replace(/"[^"]*"|'[^']*'/g, "quoted").split(/(?:^|\s)(#)/);
    const isLast = i === lines.length - 1;
    if (isLast && comment) return undefined;
    if (!isLast && !code.trim()) continue;
    const [lead = ""] = isInline() ? [] : (/^(?: |- )*/.exec(code) ?? []);
    if (!isInline()) {
      const column = lead.search(/-|$/);
      const isEntry = lead.includes("-");
      // A list may stand at its key's own column.
      const isClosed = (level?: Level) =>
        level && (level.column > column || (level.column === column && (level.isList || !isEntry)));
      while (isClosed(levels.at(-1))) levels.pop();
      for (const dash of lead.matchAll(/-/g)) levels.push({ column: dash.index, isList: true });
      levels.push({ column: lead.length, isList: false });
    }
    typed = "";
    for (const token of code.slice(lead.length).match(/[{}[\],]|:(?=\s|$)|(?:[^{}[\],:]|:(?=\S))+/g) ?? []) {
      const level = levels[levels.length - 1];
      if (token === "{" || token === "[") levels.push({ column: Infinity, isList: token === "[" });
      else if ((token === "}" || token === "]") && isInline()) levels.pop();
      else if (token === ":") level.key ??= typed.trim();
      else if (token === "," && isInline()) level.key = undefined;
      typed = /^[{}[\],:]$/.test(token) ? "" : token;
    }
  }
  const innermost = levels[levels.length - 1];
  const path = levels
    .slice(0, -1)
    .flatMap((it): Cursor["path"] => (it.isList ? [0] : it.key === undefined ? [] : [it.key]));
  return innermost.isList ? undefined : { path, key: innermost.key, typed: typed.trimStart() };
}
