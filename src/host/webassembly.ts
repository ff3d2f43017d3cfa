/** What the JavaScript engine needs to be told before kernels are compiled. */
import { cpus } from "node:os";
import { setFlagsFromString } from "node:v8";

/** Relaxed SIMD is on from Node 22. Node 20 has it behind a flag, which only admits more instructions. */
export function admitRelaxedSimd(): void {
  if (Number.parseInt(process.versions.v8, 10) < 12) setFlagsFromString("--experimental-wasm-relaxed-simd");
}

/** What decides the instructions that a kernel may use. */
export const engineIdentity = () => `${process.versions.v8} ${process.arch} ${cpus()[0]?.model}`;
