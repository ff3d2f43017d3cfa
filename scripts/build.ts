/**
 * Bundles the library, the command and each worker into dist/, and writes the JSON Schema beside them.
 * Packages that every run needs are development dependencies and go into the bundle, since loading their hundreds of
 * files would double the time to a first answer. Heavy ones stay dependencies, and load on demand.
 */
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";
import { sceneJsonSchema } from "../src/models/json-schema.ts";

const { dependencies, optionalDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const workers = readdirSync("src", { recursive: true, encoding: "utf8" }).filter((it) => it.endsWith(".worker.ts"));

mkdirSync("dist", { recursive: true });
for (const stale of readdirSync("dist").filter((it) => it.endsWith(".js"))) rmSync(`dist/${stale}`);
const { metafile } = await build({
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
  metafile: true,
  // Bundled CommonJS packages still call require for Node's own modules.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
});
const bundled = new Set(
  Object.keys(metafile.inputs).flatMap((it) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(it) ?? []),
);
const notices = [...bundled].map((folder) => {
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((it) => /^licen[cs]e/i.test(it));
  return `${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
});
writeFileSync("dist/third-party-licenses.txt", notices.join("\n\n"));
chmodSync("dist/cli.js", 0o755);
writeFileSync("dist/scene.schema.json", JSON.stringify(await sceneJsonSchema()));
