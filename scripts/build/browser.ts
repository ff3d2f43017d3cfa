/** dist/browser/ is whole in itself: the studio as static files, and skindepth.js for other people's bundlers. */
import { copyFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, resolve } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { filesEnding, manifest, workers, writeLicences } from "./shared.ts";

const folder = "dist/browser";
const read = (path: string) => readFileSync(path, "utf8");
const exporting = (values: object) =>
  Object.entries(values)
    .map(([name, it]) => `export const ${name} = ${JSON.stringify(it)};`)
    .join("\n");

function examples() {
  const files = readdirSync("scenes");
  return filesEnding("scenes", ".yaml").map((file) => {
    const text = read(`scenes/${file}`);
    return { name: basename(file, ".yaml"), text, files: files.filter((it) => text.includes(`file: ${it}`)) };
  });
}

async function embedded(name: string, startable: string[]): Promise<string> {
  if (name === "package") {
    const shaders = filesEnding("shaders", ".wgsl").map((it) => [it.replace(/\.wgsl$/, ""), read(`shaders/${it}`)]);
    return exporting({ version: manifest.version, shaders: Object.fromEntries(shaders) });
  }
  if (name === "examples") return exporting({ examples: examples() });
  if (name === "workers")
    return `export const workers = { ${startable.map((it) => `${it}: () => import("embedded:${it}")`)} };`;
  // A worker starts none of its own.
  const { outputFiles = [] } = await build({
    ...optionsFor([]),
    entryPoints: [workers[name]],
    format: "iife",
    write: false,
  });
  return `export default ${JSON.stringify(outputFiles[0].text)};`;
}

const forBrowsers = (startable: string[]): Plugin => ({
  name: "for-browsers",
  setup({ onResolve, onLoad }) {
    // Each file of host/ that uses Node has a twin in host/browser/.
    onResolve({ filter: /\/host\/\w+\.ts$/ }, ({ path }) => {
      const twin = resolve("src/host/browser", basename(path));
      return existsSync(twin) ? { path: twin } : undefined;
    });
    onResolve({ filter: /^embedded:/ }, ({ path }) => ({ path: path.replace("embedded:", ""), namespace: "embedded" }));
    onLoad({ filter: /./, namespace: "embedded" }, async ({ path }) => ({ contents: await embedded(path, startable) }));
    // Some packages ask for Node's modules in branches that a browser never takes.
    onResolve({ filter: /^(?:node:)?[a-z_]+$/ }, ({ path, importer }) =>
      isBuiltin(path) && importer.includes("node_modules") ? { path, namespace: "absent" } : undefined,
    );
    onLoad({ filter: /./, namespace: "absent" }, () => ({ contents: "module.exports = {};" }));
  },
});

function optionsFor(startable: string[]): BuildOptions {
  return { bundle: true, minify: true, platform: "browser", target: "es2023", plugins: [forBrowsers(startable)] };
}

export async function buildForBrowsers(): Promise<void> {
  rmSync(folder, { recursive: true, force: true });
  const { metafile } = await build({
    ...optionsFor(Object.keys(workers)),
    entryPoints: {
      skindepth: "src/index.ts",
      studio: "src/studio/page/main.ts",
      engine: "src/studio/engine/main.ts",
      style: "src/studio/page/style.css",
    },
    outdir: folder,
    chunkNames: "chunks/[name]-[hash]",
    splitting: true,
    format: "esm",
    metafile: true,
  });
  cpSync("src/studio/static", folder, { recursive: true });
  for (const file of examples().flatMap((it) => it.files)) cpSync(`scenes/${file}`, `${folder}/scenes/${file}`);
  copyFileSync("dist/scene.schema.json", `${folder}/scene.schema.json`);
  writeLicences(metafile, folder);
}
