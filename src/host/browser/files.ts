/** A browser has no folders. A scene's files come with it, and what is written is downloaded. */
import { InputError } from "../../errors.ts";
import type * as Node from "../files.ts";

/** What a worker has written, for it to hand to its page. */
export const written = new Map<string, Blob>();

export function download(name: string, contents: Blob): void {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(contents), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export const readInput: typeof Node.readInput = (path) => {
  throw new InputError(`${path} is not among the scene's files. Drop it on the studio, or give it to parseScene.`);
};

export const openInput: typeof Node.openInput = () => undefined;
export const besideFile: typeof Node.besideFile = (_scene, name) => name.replace(/^.*[\\/]/s, "");
export const nameFrom: typeof Node.nameFrom = (_scene, _path, name) => name;
export const checkWritable: typeof Node.checkWritable = () => {};
export const checkSpace: typeof Node.checkSpace = () => {};

export const replaceFiles: typeof Node.replaceFiles = () => {
  throw new InputError("A Zarr store needs a file system. In a browser, save as .nc or .csv.");
};

export const replaceFilesWith: typeof Node.replaceFilesWith = async (files, signal) => {
  signal?.throwIfAborted();
  for (const [path, pieces] of files) {
    // A blob copies each piece, and cannot take one in shared memory.
    const contents = new Blob(Array.from(pieces, (it) => new Blob([typeof it === "string" ? it : it.slice()])));
    if (typeof document === "undefined") written.set(path, contents);
    else download(path, contents);
  }
};

export const replaceFileWith: typeof Node.replaceFileWith = (path, pieces, signal) =>
  replaceFilesWith([[path, pieces]], signal);
