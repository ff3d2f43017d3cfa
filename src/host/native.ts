/** Builds C into a module of Node's with the system's compiler, and keeps it in the cache. */
import { execFile } from "node:child_process";
import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  mkdtempSync,
  openSync,
  readFileSync,
  realpathSync,
  statSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { RunError } from "../errors.ts";
import { digestOf, keep, pathOfEntry } from "./cache.ts";
import { ifPossible, remove } from "./replacing.ts";

export interface Toolchain {
  /** Of the instruction set. */
  name: string;
  bits: 256 | 512;
  compiler: string;
  flags: string[];
}

const instructionSets = [
  { name: "AVX-512", bits: 512, features: ["avx2", "fma", "avx512f", "avx512dq", "avx512vl", "avx512bw"] },
  { name: "AVX2", bits: 256, features: ["avx2", "fma"] },
] as const;
/** Only the products that the program fuses may be fused, or the bits would not be WebAssembly's. */
const usualFlags =
  "-O2 -w -pipe -shared -fPIC -nostdlib -ffp-contract=off -fno-math-errno -fno-strict-aliasing -fno-stack-protector".split(
    " ",
  );
const digestLength = 64;

/** What `--kernels` is, unless it is given. */
export const usualKernels: string | undefined = process.env.SKINDEPTH_KERNELS || undefined;

function onPath(name: string): string | undefined {
  const folders = name.includes("/")
    ? ["."]
    : (process.env.PATH ?? "").split(delimiter).filter((it) => it.startsWith("/"));
  const isProgram = (path: string) => ifPossible(() => accessSync(path, constants.X_OK) ?? statSync(path).isFile());
  return folders.map((it) => resolve(it, name)).find(isProgram);
}

/** The widest vectors that this machine has, up to `most` bits, with a compiler for them. */
export function findToolchain(most = Number(process.env.SKINDEPTH_VECTOR_BITS) || 512): Toolchain | undefined {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;
  const present = /^flags\s*:(.*)/m.exec(ifPossible(() => readFileSync("/proc/cpuinfo", "utf8")) ?? "")?.[1].split(" ");
  const set = instructionSets.find((it) => it.bits <= most && it.features.every((own) => present?.includes(own)));
  const compiler = [process.env.CC, "cc", "gcc", "clang"].map((it) => it && onPath(it)).find(Boolean);
  if (!set || !compiler) return undefined;
  return { name: set.name, bits: set.bits, compiler, flags: [...usualFlags, ...set.features.map((it) => `-m${it}`)] };
}

/** A module that is open, by its key. It stays open, so that no change to the cache can reach it or its workers. */
const opened = new Map<string, string>();

export function keyOf(identity: string, { compiler, flags }: Toolchain): string {
  const { size, mtimeMs } = ifPossible(() => statSync(compiler)) ?? {};
  return digestOf([JSON.stringify([ifPossible(() => realpathSync(compiler)), size, mtimeMs, flags]), identity]);
}

export type NativeEntry = (heap: Uint8Array, call: Uint32Array) => void;

export function loadNative(path: string): NativeEntry {
  const module = { exports: {} as { run: NativeEntry } };
  process.dlopen(module, path);
  return module.exports.run;
}

/** A file is loaded only if it is this user's, and `isWhole`. Gives a path by which every thread can load it. */
function adopt(key: string, file: string, isWhole: (bytes: Buffer) => boolean): string | undefined {
  const descriptor = ifPossible(() => openSync(file, "r"));
  if (descriptor === undefined) return undefined;
  const path = `/proc/self/fd/${descriptor}`;
  const isSound = () => fstatSync(descriptor).uid === process.getuid?.() && isWhole(readFileSync(descriptor));
  if (ifPossible(() => isSound() && loadNative(path))) opened.set(key, path);
  else closeSync(descriptor);
  return opened.get(key);
}

/** The digest follows the module, where the loader ignores it. */
export function findNative(key: string): string | undefined {
  const isWhole = (bytes: Buffer) =>
    bytes.subarray(-digestLength).toString() === digestOf([key, bytes.subarray(0, -digestLength)]);
  return opened.get(key) ?? adopt(key, pathOfEntry(key), isWhole);
}

export async function buildNative(
  key: string,
  source: string,
  { compiler, flags }: Toolchain,
  signal: AbortSignal,
): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "skindepth-"));
  const file = join(folder, "kernel.node");
  const clear = () => remove(folder);
  process.once("exit", clear);
  try {
    await new Promise((done, fail) => {
      const options = { signal, env: { ...process.env, TMPDIR: folder } };
      const child = execFile(compiler, [...flags, "-o", file, "-x", "c", "-"], options, (error, _, complaint) =>
        error
          ? fail(new RunError(`${compiler} could not build a kernel: ${complaint.slice(0, 500) || error.message}`))
          : done(0),
      );
      child.stdin?.on("error", () => {}).end(source);
    });
    const bytes = readFileSync(file);
    await keep(key, [bytes, digestOf([key, bytes])]);
    const path = findNative(key) ?? adopt(key, file, () => true);
    if (path) return path;
    throw new RunError(
      `A built kernel could not be loaded from the cache or from ${tmpdir()}. Set SKINDEPTH_CACHE to a folder that may hold programs.`,
    );
  } finally {
    process.off("exit", clear);
    clear();
  }
}
