/** The user's files. Failures are told in the user's terms, and an output is replaced whole or not at all. */
import { accessSync, constants, existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { chmod, open, rename, rm } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, relative } from "node:path";
import { InputError, messageOf, RunError } from "../errors.ts";

const causes: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "part of the path is not a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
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
    const status = statSync(path);
    if (status.isDirectory()) throw new Error("it is a folder");
    if (status.isCharacterDevice()) throw new Error("it is a device");
    if (status.size > maxBytes) throw new Error(`it is larger than the limit of ${maxBytes / 2 ** 20} MiB`);
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`${path} cannot be read: ${causeOf(error)}. Check the name and the folder.`);
  }
}

/** A file that a scene names. Windows separators are understood everywhere. */
export function besideFile(scene: string, name: string): string {
  return isAbsolute(name) ? name : join(dirname(scene), name.replaceAll("\\", "/"));
}

/** The name by which a scene at `scene` finds `path`. A name that was absolute stays so. */
export function nameFrom(scene: string, path: string, written: string): string {
  return isAbsolute(written) ? written : relative(dirname(scene), path).replaceAll("\\", "/");
}

export function temporaryBeside(path: string): string {
  return join(dirname(path), `.${basename(path)}.${crypto.randomUUID().slice(0, 8)}.partial`);
}

/** A Zarr store may be replaced, and so may a folder with nothing in it. */
function isStoreOrEmpty(path: string): boolean {
  return (
    /\.zarr$/i.test(path) &&
    (readdirSync(path).length === 0 || [".zgroup", ".skindepth"].some((it) => existsSync(join(path, it))))
  );
}

/** Finds out before a run, rather than after it, that its output cannot be written. */
export function checkWritable(path: string): void {
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory() && !isStoreOrEmpty(path))
      throw new Error("it is a folder");
    accessSync(join(dirname(path), "/"), constants.W_OK);
  } catch (error) {
    throw new InputError(`${path} cannot be written: ${causeOf(error)}. Choose another path, or make the folder.`);
  }
}

/** `write` fills a temporary file beside `path`, which takes its place once it is safely on disk. */
export async function replaceFile(path: string, write: (temporary: string) => Promise<void>): Promise<void> {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) throw new InputError(`${path} is not an ordinary file. Choose another path.`);
  const target = existing ? realpathSync(path) : path;
  const temporary = temporaryBeside(target);
  try {
    await write(temporary);
    const handle = await open(temporary, "r+");
    await handle.sync().finally(() => handle.close());
    if (existing) await chmod(temporary, existing.mode);
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    if (error instanceof InputError) throw error;
    throw new RunError(`${path} could not be written: ${causeOf(error)}. Any earlier file there is unchanged.`, {
      cause: error,
    });
  }
}

export function replaceFileWith(path: string, pieces: Iterable<string | Uint8Array>): Promise<void> {
  return replaceFile(path, async (temporary) => {
    const handle = await open(temporary, "w");
    try {
      for (const piece of pieces) await handle.writeFile(piece);
    } finally {
      await handle.close();
    }
  });
}
