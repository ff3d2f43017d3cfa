/** Worker threads. */
import { availableParallelism } from "node:os";
import { parentPort, Worker } from "node:worker_threads";
import { isCramped, spareAddresses } from "./memory.ts";
import { packagePath } from "./package.ts";

/** Under a limit on address space: the MiB that a thread reserves for its code, and the bytes that it takes in all. */
const [codeRangeSizeMb, threadBytes] = [16, process.env.MALLOC_ARENA_MAX ? 2 ** 26 : 2 ** 27];

/** V8 aborts if a thread finds no addresses, so threads get a quarter of them. */
export const mostThreads: number = Math.max(1, Math.floor(spareAddresses() / 4 / threadBytes));
export const coreCount = Math.min(availableParallelism(), mostThreads);

/** A worker that answers one request at a time. */
export interface Thread<Request, Reply> {
  ask(request: Request): Promise<Reply>;
  stop(): Promise<void>;
}

/** Starts the worker built from `NAME.worker.ts`. While idle it does not keep the process alive. */
export function startThread<Request, Reply>(name: string): Thread<Request, Reply> {
  const resourceLimits = isCramped ? { codeRangeSizeMb } : undefined;
  const worker = new Worker(packagePath("dist", `${name}.worker.js`), { execArgv: [], resourceLimits });
  let waiting: { resolve(reply: Reply): void; reject(error: unknown): void } | undefined;
  let failure: unknown;
  worker.on("message", (reply: Reply) => {
    worker.unref();
    waiting?.resolve(reply);
  });
  worker.on("error", (error) => {
    failure = error;
    waiting?.reject(error);
  });
  worker.unref();
  return {
    ask: (request) =>
      new Promise((resolve, reject) => {
        if (failure) return reject(failure);
        waiting = { resolve, reject };
        worker.ref();
        worker.postMessage(request);
      }),
    stop: async () => void (await worker.terminate()),
  };
}

/** The worker's side of `startThread`. */
export function answerRequests<Request, Reply>(answer: (request: Request) => Reply): void {
  parentPort?.on("message", (request: Request) => parentPort?.postMessage(answer(request)));
}

/** Lets timers, signals and messages through between stretches of work on the main thread. */
export function yieldToEvents(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
