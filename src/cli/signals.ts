/** SIGINT and SIGTERM, which stop a command where it can tidy up. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { roomierFlags } from "../host/memory.ts";

const signals = ["SIGINT", "SIGTERM"] as const;
const statusFor = (signal: NodeJS.Signals) => 128 + constants.signals[signal];

export class Interruption extends Error {
  readonly status: number;

  constructor(signal: NodeJS.Signals) {
    super("Interrupted.");
    this.status = statusFor(signal);
  }
}

/** Aborts with an Interruption. A later signal kills, but not one so soon that it is the first, passed on by a parent. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const stop = (signal: NodeJS.Signals) => {
    controller.abort(new Interruption(signal));
    setTimeout(() => signals.map((it) => process.off(it, stop)), 1000).unref();
  };
  for (const signal of signals) process.on(signal, stop);
  return controller.signal;
}

/** Under a limit on address space, runs the command in a Node that reserves less, and gives its exit status. */
export async function relaunchIfCramped(): Promise<number | undefined> {
  if (roomierFlags.every((it) => process.execArgv.includes(it))) {
    // A parent that is killed takes its child with it.
    if (roomierFlags.length > 0) process.once("disconnect", () => process.kill(process.pid, "SIGTERM"));
    return undefined;
  }
  const child = spawn(process.execPath, [...roomierFlags, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: ["inherit", "inherit", "inherit", "ipc"],
    // glibc reserves 64 MiB for each arena, and makes one for each thread.
    env: { MALLOC_ARENA_MAX: "2", ...process.env },
  });
  for (const signal of signals) process.on(signal, () => child.kill(signal));
  return once(child, "exit").then(
    ([status, signal]) => status ?? statusFor(signal),
    () => undefined,
  );
}
