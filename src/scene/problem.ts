/** Mistakes in a scene, before they are given a file and a line. */

export type Path = readonly (string | number)[];

/** A value is wrong. The message follows the key's name, as in "surface.albedo" + " is 12, but ...". */
export class ValueProblem extends Error {}

/** A key is wrong. Models throw this; the scene adds where the key was written. */
export class SceneProblem extends Error {
  readonly path: Path;

  constructor(path: string | Path, message: string) {
    super(message);
    this.path = typeof path === "string" ? splitPath(path) : path;
  }
}

/** `layers.0.density` and `layers[0].density` are the same path. */
export function splitPath(dotted: string): Path {
  const keys = dotted.replace(/\[(\d+)\]/g, ".$1").split(".");
  return keys.map((key) => (/^\d+$/.test(key) ? Number(key) : key));
}

/** Runs `read`, and blames the key at `path` for any wrong value. */
export function at<T>(path: string | Path, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof ValueProblem ? new SceneProblem(path, error.message) : error;
  }
}

/** Edits between two words, counting a swap of neighbours as one. */
function editDistance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] + 1 : Infinity;
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        swap,
      );
    }
  }
  return rows[a.length][b.length];
}

/** The remedy for an unknown word: the nearest known one if any is near, or else all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const typed = word.slice(0, 64).toLowerCase();
  const distance = (it: string) => {
    const edits = editDistance(typed, it.toLowerCase());
    return typed.length > 3 && it.toLowerCase().includes(typed) ? Math.min(edits, 2) : edits;
  };
  const [nearest] = known.toSorted((a, b) => distance(a) - distance(b));
  if (nearest !== undefined && distance(nearest) <= Math.min(typed.length - 1, Math.max(2, typed.length / 3))) {
    return `Did you mean ${nearest}?`;
  }
  return known.length > 0 ? `Use one of: ${known.join(", ")}.` : "Remove it.";
}

/** A number for a message, to four digits. */
export function show(value: number): string {
  const rounded = Number(value.toPrecision(4));
  return Math.abs(rounded) >= 1e7 && Number.isFinite(rounded)
    ? rounded.toExponential().replace("+", "")
    : String(rounded);
}
