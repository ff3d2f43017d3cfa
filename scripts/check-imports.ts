/** Fails if an import points up the layers, if a model uses another's insides, or if Node leaks into portable code. */
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

/** Each layer may import those before it. */
const layers = [
  "errors",
  "constants",
  "host",
  "device",
  "numerics",
  "result",
  "io",
  "scene",
  "planet",
  "contract",
  "accuracy",
  "run",
  "fit",
  "solvers",
  "models",
  "library",
  "index",
  "studio",
  "cli",
];
const mayUseNode = ["host", "cli"];
/** Models that others are built on. */
const foundations = ["column"];

const layerOf = (file: string) => file.split("/")[0].replace(/\.ts$/, "");
const modelOf = (file: string) => /^models\/([^/]+)\//.exec(file)?.[1];

function objection(file: string, specifier: string): string | undefined {
  if (specifier.startsWith("node:"))
    return mayUseNode.includes(layerOf(file)) ? undefined : "only host and cli may use Node";
  if (!specifier.startsWith(".")) return undefined;
  const target = posix.join(posix.dirname(file), specifier);
  const [from, to] = [file, target].map((it) => layers.indexOf(layerOf(it)));
  if (from < 0 || to < 0) return "one of them is in no layer";
  if (to > from) return `${layers[from]} lies below ${layers[to]}`;
  const [own, other] = [modelOf(file), modelOf(target)];
  return own && other && own !== other && !foundations.includes(other)
    ? "models share code through the layers below"
    : undefined;
}

const files = readdirSync("src", { recursive: true, encoding: "utf8" }).filter((it) => it.endsWith(".ts"));
for (const file of files.map((it) => it.replaceAll("\\", "/"))) {
  for (const [, specifier] of readFileSync(`src/${file}`, "utf8").matchAll(/(?:\bfrom |\bimport[( ])"([^"]+)"/g)) {
    const reason = objection(file, specifier);
    if (!reason) continue;
    console.error(`src/${file} imports ${specifier}, but ${reason}.`);
    process.exitCode = 1;
  }
}
if (!process.exitCode) console.log(`Imports point one way in ${files.length} files.`);
