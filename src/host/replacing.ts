/** Moves and removals, and the partial files that let an output appear whole or not at all. */
import { createHash } from "node:crypto";
import { lstatSync, readdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { host, isAlive, ownStart } from "./owner.ts";

/** Milliseconds for which a virus scanner or an indexer may hold a file. Other systems meet them on Windows shares. */
const longestHold = process.platform === "win32" ? 20_000 : 2500;
const machine = createHash("sha256").update(host).digest("hex").slice(0, 8);
/** 0.1.0 named no owner. */
const partialName = /^\..*?\.(?:(\d+)-(\d+)-([0-9a-f]{8})-)?[0-9a-f]{8}\.partial$/s;

/** Repeats an action for as long as another program may be holding its file. */
export function patiently<T>(action: () => T): T {
  for (let [waited, wait] = [0, 5]; ; [waited, wait] = [waited + wait, Math.min(2 * wait, 200)]) {
    try {
      return action();
    } catch (error) {
      const isHeld = ["EPERM", "EACCES", "EBUSY", "ENOTEMPTY"].includes((error as NodeJS.ErrnoException).code ?? "");
      if (!isHeld || waited > longestHold) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
}

export const move = (from: string, to: string) => patiently(() => renameSync(from, to));

/** Each file of a folder is waited for in its turn. */
export function remove(path: string): void {
  const names = ifPossible(() => (lstatSync(path).isDirectory() ? readdirSync(path) : [])) ?? [];
  for (const name of names) remove(join(path, name));
  patiently(() => rmSync(path, { recursive: true, force: true }));
}

/** For tidying, which a later run repeats if it fails. */
export function ifPossible<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Cut short, so that a name near the file system's limit still leaves room for its owner. */
const prefixOf = (name: string) => `.${[...name].slice(0, 48).join("")}`;

export function partialBeside(path: string): string {
  const owner = `${process.pid}-${ownStart}-${machine}-${crypto.randomUUID().slice(0, 8)}`;
  return join(dirname(path), `${prefixOf(basename(path))}.${owner}.partial`);
}

/** Removes what dead processes left of the files in `folder` whose names begin with `stem`. */
export function removePartials(folder: string, stem = ""): void {
  for (const name of ifPossible(() => readdirSync(folder)) ?? []) {
    const [isPartial, pid, start, made] = (name.startsWith(prefixOf(stem)) && partialName.exec(name)) || [];
    const [owner, path] = [{ pid: Number(pid), start: Number(start), isLocal: made === machine }, join(folder, name)];
    if (isPartial) ifPossible(() => isAlive(owner, path) || remove(path));
  }
}
