/** A folder of files that a run owns. Each file appears whole or not at all, whenever the process is killed. */
import { createHash } from "node:crypto";
import {
  closeSync,
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { RunError } from "../errors.ts";
import { causeOf, temporaryBeside } from "./files.ts";

const lockName = "lock";
/** Seconds without a sign of life after which a lock is stale: on another machine, and on this one. */
const [remotePatience, localPatience] = [60, 600];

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
  for (const path of paths.filter((it) => existsSync(it))) {
    const file = openSync(path, "r");
    for (let length = readSync(file, block); length > 0; length = readSync(file, block))
      hash.update(block.subarray(0, length));
    closeSync(file);
  }
  return hash.digest("hex");
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

export class Folder {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  child(name: string): Folder {
    return new Folder(join(this.path, name));
  }

  has(name: string): boolean {
    return existsSync(join(this.path, name));
  }

  list(): string[] {
    return statSync(this.path, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(this.path) : [];
  }

  read(name: string): Uint8Array | undefined {
    return this.has(name) ? readFileSync(join(this.path, name)) : undefined;
  }

  write(name: string, contents: Uint8Array | string): void {
    this.place(name, contents, renameSync);
  }

  /** Writes the file unless it exists, and tells which. Of several processes, exactly one succeeds. */
  create(name: string, contents: Uint8Array | string): boolean {
    let created = true;
    this.place(name, contents, (temporary, path) => {
      try {
        linkSync(temporary, path);
      } catch {
        // Some file systems have no links, and there the test and the move are two steps.
        created = !existsSync(path);
        if (created) renameSync(temporary, path);
      }
    });
    return created;
  }

  remove(name = ""): void {
    rmSync(join(this.path, name), { recursive: true, force: true });
  }

  /** False if a living process holds the lock. */
  lock(): boolean {
    if (this.create(lockName, `${process.pid} ${hostname()}`)) return true;
    const [pid, host] = String(this.read(lockName)).split(" ");
    const silence =
      (Date.now() - (statSync(join(this.path, lockName), { throwIfNoEntry: false })?.mtimeMs ?? 0)) / 1000;
    if (host === hostname() ? silence < localPatience && isRunning(Number(pid)) : host && silence < remotePatience)
      return false;
    this.remove(lockName);
    return this.create(lockName, `${process.pid} ${hostname()}`);
  }

  /** Shows that the lock's holder is alive. */
  renewLock(): void {
    if (this.has(lockName)) utimesSync(join(this.path, lockName), new Date(), new Date());
  }

  /** Also removes the folder if that leaves it empty. */
  unlock(): void {
    this.remove(lockName);
    if (existsSync(this.path) && this.list().length === 0) rmdirSync(this.path);
  }

  /** Removes all but the lock, beginning with `first`. */
  empty(first: string): void {
    for (const name of [first, ...this.list()]) if (name !== lockName) this.remove(name);
  }

  /** `fill` writes a new folder beside this one, which then takes its place. */
  replace(fill: (folder: Folder) => void): void {
    const [fresh, old] = [temporaryBeside(this.path), temporaryBeside(this.path)].map((it) => new Folder(it));
    try {
      fill(fresh);
      if (existsSync(this.path)) renameSync(this.path, old.path);
      renameSync(fresh.path, this.path);
      old.remove();
    } finally {
      fresh.remove();
    }
  }

  private place(name: string, contents: Uint8Array | string, move: (temporary: string, path: string) => void): void {
    const path = join(this.path, name);
    const temporary = temporaryBeside(path);
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(temporary, contents);
      move(temporary, path);
    } catch (error) {
      throw new RunError(`${path} could not be written: ${causeOf(error)}. What was there before is unchanged.`, {
        cause: error,
      });
    } finally {
      if (existsSync(temporary)) rmSync(temporary);
    }
  }
}
