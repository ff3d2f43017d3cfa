/** Tells whether the process that made a lock or a partial file still lives. */
import { readFileSync, statSync } from "node:fs";
import { hostname, uptime } from "node:os";

/** Ids are used again, by a restarted container at once, so a process is known by its start as well. */
export interface Owner {
  pid: number;
  isLocal: boolean;
  start?: number;
}

/** Seconds without a sign of life after which a process that cannot be looked at counts as dead. */
const [remotePatience, localPatience] = [60, 600];
const ticksPerSecond = 100;

/** In ticks since boot, where Linux tells it. A process that is dead but not yet reaped gives -1. */
function startOf(pid: number | "self"): number | undefined {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    return fields[0] === "Z" ? -1 : Number(fields[19]);
  } catch {
    return undefined;
  }
}

export const host = hostname();
export const ownStart = startOf("self") ?? Math.round(performance.timeOrigin);

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** `path` is what the owner touches as a sign of life. */
export function isAlive({ pid, isLocal, start }: Owner, path: string): boolean {
  const silence = Math.abs(Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0)) / 1000;
  if (!isLocal) return silence < remotePatience;
  if (pid === process.pid) return start === ownStart;
  const actual = startOf(pid);
  if (actual === undefined) return silence < localPatience && exists(pid);
  // 0.1.0 recorded no start. A process that began after the last sign of life did not give it.
  return start ? start === actual : actual >= 0 && uptime() - actual / ticksPerSecond > silence - 2;
}
