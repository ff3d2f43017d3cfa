/** A folder of files that a run owns. Each file appears whole or not at all, whenever the process is killed. */
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { RunError } from "../errors.ts";
import { causeOf, unwritten } from "./files.ts";
import { host, isAlive, ownStart } from "./owner.ts";
import { ifPossible, move, partialBeside, patiently, remove, removePartials } from "./replacing.ts";

const lockName = "lock";
const ownLock = `${process.pid} ${host} ${ownStart}`;
/** Milliseconds between a lock's signs of life. */
const pulse = 20_000;

/** gzip without compression: numbers hardly shrink, but its checksum shows damage, and every Zarr reader knows it. */
export function sealed(bytes: Uint8Array): Uint8Array {
  return gzipSync(bytes, { level: 0, chunkSize: Math.max(1024, bytes.length + 1024) });
}

/** Undefined if the bytes are damaged. The copy starts its own buffer, so that typed arrays can view it. */
export function unsealed(bytes: Uint8Array | undefined): Uint8Array | undefined {
  try {
    return bytes && new Uint8Array(gunzipSync(bytes, { chunkSize: Math.max(1024, bytes.length) }));
  } catch {
    return undefined;
  }
}

/** The SHA-256 of a text and the contents of some files. */
export function digestWithFiles(text: string, paths: string[], inMemory: Uint8Array[]): string {
  const hash = createHash("sha256").update(text);
  for (const bytes of inMemory) hash.update(bytes);
  const block = new Uint8Array(2 ** 20);
  for (const path of paths.filter((it) => fs.existsSync(it))) {
    const file = fs.openSync(path, "r");
    for (let length = fs.readSync(file, block); length > 0; length = fs.readSync(file, block))
      hash.update(block.subarray(0, length));
    fs.closeSync(file);
  }
  return hash.digest("hex");
}

export class Folder {
  readonly path: string;
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(path: string) {
    this.path = path;
  }

  child(name: string): Folder {
    return new Folder(join(this.path, name));
  }

  has(name: string): boolean {
    return fs.existsSync(join(this.path, name));
  }

  list(): string[] {
    return fs.statSync(this.path, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(this.path) : [];
  }

  read(name: string): Uint8Array | undefined {
    return this.has(name) ? patiently(() => fs.readFileSync(join(this.path, name))) : undefined;
  }

  write(name: string, contents: Uint8Array | string): void {
    this.place(name, contents, move);
  }

  /** Writes the file unless it exists, and tells which. Of several processes, exactly one succeeds. */
  create(name: string, contents: Uint8Array | string): boolean {
    let created = true;
    this.place(name, contents, (partial, path) => {
      try {
        fs.linkSync(partial, path);
      } catch {
        // Some file systems have no links, and there the test and the move are two steps.
        created = !fs.existsSync(path);
        if (created) move(partial, path);
      }
    });
    return created;
  }

  remove(name = ""): void {
    try {
      remove(join(this.path, name));
    } catch (cause) {
      throw new RunError(`${join(this.path, name)} could not be removed: ${causeOf(cause)}. Remove it by hand.`, {
        cause,
      });
    }
  }

  /** Removes the partial files of dead processes. */
  tidy(): void {
    removePartials(this.path);
  }

  /** False if a living process holds the lock, be it this one. */
  lock(): boolean {
    if (!this.take(lockName)) return false;
    const renew = () => fs.utimesSync(join(this.path, lockName), new Date(), new Date());
    this.heartbeat = setInterval(() => ifPossible(renew), pulse).unref();
    return true;
  }

  /** Also removes the folder if that leaves it empty. */
  unlock(): void {
    clearInterval(this.heartbeat);
    if (this.textOf(lockName) === ownLock) ifPossible(() => this.remove(lockName));
    ifPossible(() => patiently(() => this.list().length === 0 && fs.rmdirSync(this.path)));
  }

  /** Removes all but the lock, beginning with `first`. */
  empty(first: string): void {
    for (const name of [first, ...this.list()]) if (name !== lockName) this.remove(name);
  }

  private textOf(name: string): string {
    return String(ifPossible(() => this.read(name)));
  }

  private take(name: string): boolean {
    const isHeld = () => {
      const [isSound, pid, where, start] = /^([1-9]\d*) (\S+)(?: (\d+))?\s*$/.exec(this.textOf(name)) ?? [];
      const owner = { pid: Number(pid), isLocal: where === host, start: Number(start) };
      return isSound && isAlive(owner, join(this.path, name));
    };
    if (this.create(name, ownLock)) return true;
    // A dead lock is replaced under a lock of its own, or the second of two takers would remove the first one's.
    if (isHeld() || !this.take(`${name}+`)) return false;
    try {
      if (this.has(name) && !isHeld()) this.remove(name);
      return this.create(name, ownLock);
    } finally {
      this.remove(`${name}+`);
    }
  }

  private place(name: string, contents: Uint8Array | string, put: (partial: string, path: string) => void): void {
    const path = join(this.path, name);
    const partial = partialBeside(path);
    try {
      fs.mkdirSync(dirname(path), { recursive: true });
      fs.writeFileSync(partial, contents);
      put(partial, path);
    } catch (error) {
      throw unwritten(path, error);
    } finally {
      if (fs.existsSync(partial)) ifPossible(() => remove(partial));
    }
  }
}
