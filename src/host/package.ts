/** The package's own files, found the same way from the sources and from the build. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const { resolve } = createRequire(import.meta.url);
const manifest = resolve("skindepth/package.json");

export const version: string = JSON.parse(readFileSync(manifest, "utf8")).version;

declare const COMPILER_IDENTITY: string | undefined;
/** A digest of the kernel compiler's source, which the build supplies. Without it no kernel is cached. */
export const compilerIdentity = typeof COMPILER_IDENTITY === "string" ? COMPILER_IDENTITY : undefined;

export function packagePath(...segments: string[]): string {
  return join(dirname(manifest), ...segments);
}

/** The text of `shaders/NAME.wgsl`, if there is one. */
export function readShader(name: string): string | undefined {
  try {
    return readFileSync(packagePath("shaders", `${name}.wgsl`), "utf8");
  } catch {
    return undefined;
  }
}

/** A file that a dependency ships, such as a font. */
export function readAsset(specifier: string): Uint8Array {
  return readFileSync(resolve(specifier));
}
