/** The memory and address space that this process may use, and what to say when they run out. */
import { readFileSync } from "node:fs";
import { totalmem } from "node:os";
import { setFlagsFromString } from "node:v8";
import { messageOf, RunError } from "../errors.ts";
import { ifPossible } from "./replacing.ts";

const figureIn = (file: string, pattern: RegExp) =>
  Number(pattern.exec(ifPossible(() => readFileSync(`/proc/self/${file}`, "utf8")) ?? "")?.[1] ?? Infinity);

/** Bytes, as `ulimit -v` sets them. */
const addressLimit = figureIn("limits", /^Max address space +(\d+)/m);

/** V8 reserves 10 GiB for each WebAssembly memory, of which a run has up to three, and 0.6 GiB for each thread. */
export const isCramped: boolean = addressLimit < 2 ** 37;
/**
 * The first makes V8 check bounds in the code, and reserve only what a memory may grow to. Without the second, a library
 * that so much as names `Response` makes an older Node reserve a memory for its HTTP parser.
 */
export const roomierFlags = ["--disable-wasm-trap-handler", "--no-experimental-fetch"].filter(
  (it) => isCramped && process.allowedNodeEnvironmentFlags.has(it),
);

/** What is left, less half a GiB for V8's heap and compilers, which abort where they find none. */
export function spareAddresses(): number {
  if (!isCramped) return Infinity;
  const left = addressLimit - 1024 * figureIn("status", /^VmSize:\s+(\d+)/m);
  return Math.max(left - 2 ** 29, left / 4);
}

/** Bytes, under the limits of a container or a job too. */
export function usableMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity, spareAddresses());
}

/** Loads a library whose WebAssembly memory would otherwise reserve all the addresses that it can get. */
export async function loadModestly<T>(load: () => Promise<T>): Promise<T> {
  const allow = (pages: number) => isCramped && setFlagsFromString(`--wasm-max-mem-pages=${Math.min(pages, 2 ** 16)}`);
  allow(Math.max(Math.ceil(spareAddresses() / 4 / 2 ** 16), 1024));
  return load()
    .catch((error) => Promise.reject(explained(error)))
    .finally(() => allow(Infinity));
}

const noThread = /ERR_WORKER_INIT_FAILED/;
const noMemory =
  /ENOMEM|ALLOCATION_FAILED|out.of.memory|(?:not|to) allocate|allocation failed|Memory\.grow|array length: \d{10}/i;

/** Says that a run lacks memory, with the limit that is the likely cause. */
export function outOfMemory(cause?: unknown): RunError {
  const lacking = roomierFlags.some((it) => !`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes(it));
  const flag = lacking ? `, or use Node 20.15 or later with NODE_OPTIONS="${roomierFlags.join(" ")}"` : "";
  const remedy = isCramped
    ? `The address space is limited to ${(addressLimit / 1e9).toFixed(1)} GB. Raise ulimit -v${flag}.`
    : "Give it more, or use fewer threads, a coarser grid or fewer outputs.";
  return new RunError(`The run is out of memory. ${remedy}`, { cause });
}

/** A failure to get memory or a thread as a RunError, and any other as it is. */
export function explained(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof RunError || error.name === "InputError") return error;
  const text = `${(error as NodeJS.ErrnoException).code} ${messageOf(error)}`;
  if (noMemory.test(text)) return outOfMemory(error);
  if (!noThread.test(text)) return error;
  return new RunError("A thread could not be started. Use fewer --threads, or raise ulimit -u, -n or -v.", {
    cause: error,
  });
}
