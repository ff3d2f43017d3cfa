/** The user's files. Failures are told in the user's terms, and an output is replaced whole or not at all. */
import * as fs from "node:fs";
import { dirname, isAbsolute, join, parse, relative } from "node:path";
import { promisify } from "node:util";
import { InputError, messageOf, RunError, showBytes } from "../errors.ts";
import { ifPossible, move, partialBeside, patiently, remove, removePartials } from "./replacing.ts";
import { yieldToEvents } from "./threads.ts";

/** Work that is done as it is iterated, a few milliseconds at a time. */
export type Steps = Iterable<unknown>;
type Pieces = Iterable<string | Uint8Array>;

/** Milliseconds of writing between two looks at a signal. */
const stretch = 200;

const causes: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "part of the path is not a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EBUSY: "another program is using it",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would pass the size limit",
};

export function causeOf(error: unknown): string {
  return causes[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
}

export function readInput(path: string, maxBytes: number): Uint8Array {
  try {
    const status = fs.statSync(path);
    if (status.isDirectory()) throw new Error("it is a folder");
    if (status.isCharacterDevice()) throw new Error("it is a device");
    if (status.size > maxBytes) throw new Error(`it is larger than the limit of ${maxBytes / 2 ** 20} MiB`);
    return fs.readFileSync(path);
  } catch (error) {
    throw new InputError(`${path} cannot be read: ${causeOf(error)}. Check the name and the folder.`);
  }
}

/** A file to read in parts, of any size. Undefined unless it is there and is an ordinary file. */
export function openInput(path: string): { size: number; read(start: number, length: number): Uint8Array } | undefined {
  const status = ifPossible(() => fs.statSync(path));
  if (!status?.isFile()) return undefined;
  const read = (start: number, length: number) => {
    const bytes = new Uint8Array(Math.max(Math.min(length, status.size - start), 0));
    let file: number | undefined;
    try {
      file = fs.openSync(path, "r");
      for (let done = 0, count = 0; done < bytes.length; done += count) {
        count = fs.readSync(file, bytes, done, Math.min(bytes.length - done, 2 ** 30), start + done);
        if (count === 0) throw new Error("it has become shorter");
      }
      return bytes;
    } catch (error) {
      throw new InputError(`${path} cannot be read: ${causeOf(error)}. Check the name and the folder.`);
    } finally {
      if (file !== undefined) fs.closeSync(file);
    }
  };
  return { size: status.size, read };
}

/** A file that a scene names. Windows separators are understood everywhere. */
export function besideFile(scene: string, name: string): string {
  return isAbsolute(name) ? name : join(dirname(scene), name.replaceAll("\\", "/"));
}

/** The name by which a scene at `scene` finds `path`. A name that was absolute stays so. */
export function nameFrom(scene: string, path: string, written: string): string {
  return isAbsolute(written) ? written : relative(dirname(scene), path).replaceAll("\\", "/");
}

const statusOf = (path: string) => fs.statSync(path, { throwIfNoEntry: false });
/** A link stays, and its file is replaced. */
const targetOf = (path: string) => (statusOf(path) ? fs.realpathSync(path) : path);

/** A Zarr store may be replaced, and so may a folder with nothing in it. */
function isStoreOrEmpty(path: string): boolean {
  const names = fs.readdirSync(path);
  return /\.zarr$/i.test(path) && (names.length === 0 || names.includes(".zgroup") || names.includes(".skindepth"));
}

/** Finds out before a run that its output cannot be written, and removes what killed runs left of it. */
export function checkWritable(path: string): void {
  try {
    if (statusOf(path)?.isDirectory() && !isStoreOrEmpty(path)) throw new Error("it is a folder");
    fs.accessSync(join(dirname(path), "/"), fs.constants.W_OK);
  } catch (error) {
    throw new InputError(`${path} cannot be written: ${causeOf(error)}. Choose another path, or make the folder.`);
  }
  const { dir, name } = parse(targetOf(path));
  removePartials(dir || ".", name);
}

function bytesUnder(folder: string): number {
  const names = ifPossible(() => fs.readdirSync(folder, { recursive: true, encoding: "utf8" })) ?? [];
  return names.reduce((sum, it) => sum + (statusOf(join(folder, it))?.size ?? 0), 0);
}

/** Refuses files that their disks have no room for. What a folder that `isReused` holds already counts as room. */
export function checkSpace(needs: { path: string; bytes: number; isReused?: boolean }[]): void {
  const diskOf = (path: string) => ifPossible(() => fs.statSync(dirname(path)).dev);
  for (const { path } of needs) {
    const disk = ifPossible(() => fs.statfsSync(dirname(path)));
    // Some network file systems give no size.
    const free = disk?.blocks ? disk.bavail * disk.bsize : Infinity;
    const sharing = needs.filter((it) => diskOf(it.path) === diskOf(path));
    let needed = sharing.reduce((sum, it) => sum + it.bytes, 0);
    for (const it of sharing) if (needed > free && it.isReused) needed -= Math.min(bytesUnder(it.path), it.bytes);
    if (needed <= free) continue;
    throw new InputError(
      `Writing ${sharing.map((it) => it.path).join(" and ")} needs ${showBytes(needed)}, and the disk has ${showBytes(free)} free. Make room, choose another disk, or ask for less output.`,
    );
  }
}

export function unwritten(path: string, cause: unknown): RunError {
  return new RunError(`${path} could not be written: ${causeOf(cause)}. What was there is unchanged.`, { cause });
}

/** Puts a partial file on disk, so that no long wait for that builds up, and lets a signal in. */
async function settle(partial: string, signal?: AbortSignal): Promise<void> {
  // Other machines take this as a sign of life.
  ifPossible(() => fs.utimesSync(partial, new Date(), new Date()));
  if (statusOf(partial)?.isFile()) {
    const file = patiently(() => fs.openSync(partial, "r+"));
    await promisify(fs.fsync)(file).finally(() => fs.closeSync(file));
  }
  await yieldToEvents();
  signal?.throwIfAborted();
}

/** Each `write` makes a partial file or folder beside its path. They take their places once all are whole. */
export async function replaceFiles(
  files: [path: string, write: (partial: string) => Steps][],
  signal?: AbortSignal,
): Promise<void> {
  const made: { path: string; target: string; partial: string; old: string }[] = [];
  let current = "";
  try {
    for (const [path, write] of files) {
      current = path;
      const [existing, target] = [statusOf(path), targetOf(path)];
      if (existing && !existing.isFile() && !(existing.isDirectory() && isStoreOrEmpty(path)))
        throw new InputError(`${path} is not an ordinary file. Choose another path.`);
      const partial = partialBeside(target);
      made.push({ path, target, partial, old: partialBeside(target) });
      let settled = performance.now();
      for (const _ of write(partial)) {
        if (performance.now() - settled < stretch) continue;
        await settle(partial, signal);
        settled = performance.now();
      }
      await settle(partial, signal);
      if (existing && existing.isFile() === statusOf(partial)?.isFile())
        patiently(() => fs.chmodSync(partial, existing.mode));
    }
    for (const { path, target, partial, old } of made) {
      current = path;
      // One move cannot replace a folder.
      if (statusOf(partial)?.isDirectory() && statusOf(target)) move(target, old);
      move(partial, target);
    }
  } catch (error) {
    for (const { target, old } of made) if (statusOf(old) && !statusOf(target)) move(old, target);
    throw error instanceof InputError || error === signal?.reason ? error : unwritten(current, error);
  } finally {
    for (const path of made.flatMap((it) => [it.partial, it.old])) ifPossible(() => remove(path));
  }
}

function* writePieces(path: string, pieces: Pieces): Steps {
  const file = fs.openSync(path, "w");
  try {
    for (const piece of pieces) yield fs.writeFileSync(file, piece);
  } finally {
    fs.closeSync(file);
  }
}

export function replaceFilesWith(files: [path: string, pieces: Pieces][], signal?: AbortSignal): Promise<void> {
  return replaceFiles(
    files.map(([path, pieces]) => [path, (partial) => writePieces(partial, pieces)]),
    signal,
  );
}

export const replaceFileWith = (path: string, pieces: Pieces, signal?: AbortSignal) =>
  replaceFilesWith([[path, pieces]], signal);
