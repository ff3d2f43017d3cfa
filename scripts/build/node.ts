/**
 * Packages that every run needs are development dependencies and go into the bundle, since loading their hundreds of
 * files would double the time to a first answer. Heavy ones stay dependencies, and load on demand.
 */
import { chmodSync, readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { manifest, workers, writeLicences } from "./shared.ts";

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
    // Bundled CommonJS packages still call require for Node's own modules.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });
  writeLicences(metafile, "dist");
  chmodSync("dist/cli.js", 0o755);
}
