/** A browser tells nothing of its limits. */
import { RunError } from "../../errors.ts";
import type * as Node from "../memory.ts";

export const spareAddresses: typeof Node.spareAddresses = () => Infinity;
export const usableMemory: typeof Node.usableMemory = () => Infinity;
export const loadModestly: typeof Node.loadModestly = (load) => load();
export const explained: typeof Node.explained = (error) => error;
export const outOfMemory: typeof Node.outOfMemory = (cause) =>
  new RunError("The run is out of memory. Use a coarser grid or fewer outputs.", { cause });
