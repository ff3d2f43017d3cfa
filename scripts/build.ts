/** Bundles the library, the command and each worker into dist/, and writes the JSON Schema beside them. */
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";
import { sceneJsonSchema } from "../src/models/json-schema.ts";

const { dependencies, optionalDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const workers = readdirSync("src", { recursive: true, encoding: "utf8" }).filter((it) => it.endsWith(".worker.ts"));

mkdirSync("dist", { recursive: true });
for (const stale of readdirSync("dist").filter((it) => it.endsWith(".js"))) rmSync(`dist/${stale}`);
await build({
  entryPoints: {
    index: "src/index.ts",
    cli: "src/cli/main.ts",
    ...Object.fromEntries(workers.map((it) => [basename(it, ".ts"), `src/${it}`])),
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: Object.keys({ ...dependencies, ...optionalDependencies }),
});
chmodSync("dist/cli.js", 0o755);
writeFileSync("dist/scene.schema.json", JSON.stringify(await sceneJsonSchema()));
