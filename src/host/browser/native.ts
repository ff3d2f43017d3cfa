/** A browser has no compiler, so nothing else here is ever called. */
import type * as Node from "../native.ts";

const absent = (): never => {
  throw new Error("A browser runs no native code.");
};

export const usualKernels: typeof Node.usualKernels = undefined;
export const findToolchain: typeof Node.findToolchain = () => undefined;
export const keyOf: typeof Node.keyOf = absent;
export const loadNative: typeof Node.loadNative = absent;
export const findNative: typeof Node.findNative = absent;
export const buildNative: typeof Node.buildNative = absent;
