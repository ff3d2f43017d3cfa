/**
 * Packages that every run needs are development dependencies and go into the bundle, since loading their hundreds of
 * files would double the time to a first answer. Heavy ones stay dependencies, and load on demand.
 */
import { createHash } from "node:crypto";
import { chmodSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { manifest, workers, writeLicences } from "./shared.ts";

/** Cached kernels are good only for the compiler, linker and assembler that made them. */
function compilerIdentity(): string {
  const files = readdirSync("src/device", { recursive: true, encoding: "utf8" }).filter((it) => it.endsWith(".ts"));
  const paths = [
    ...files.sort().map((it) => `src/device/${it}`),
    ...["wesl", "watr"].map((it) => `node_modules/${it}/package.json`),
  ];
  return paths.reduce((hash, it) => hash.update(readFileSync(it)), createHash("sha256")).digest("hex");
}

export async function buildForNode(): Promise<void> {
  for (const stale of readdirSync("dist").filter((it) => it.endsWith(".js"))) rmSync(`dist/${stale}`);
  const threads = Object.entries(workers).map(([name, source]) => [`${name}.worker`, source]);
  const { metafile } = await build({
    entryPoints: { index: "src/index.ts", cli: "src/cli/main.ts", ...Object.fromEntries(threads) },
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
    metafile: true,
    define: { COMPILER_IDENTITY: JSON.stringify(compilerIdentity()) },
    // Bundled CommonJS packages still call require for Node's own modules.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });
  writeLicences(metafile, "dist");
  chmodSync("dist/cli.js", 0o755);
}
