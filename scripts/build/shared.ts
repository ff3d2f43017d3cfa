import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import type { Metafile } from "esbuild";

export const manifest = JSON.parse(readFileSync("package.json", "utf8"));

/** Below a folder, with / between the names. */
export function filesEnding(folder: string, ending: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((it) => it.endsWith(ending))
    .map((it) => it.replaceAll("\\", "/"))
    .sort();
}

/** The source of each worker, by the name that `startThread` takes. */
export const workers = Object.fromEntries(
  filesEnding("src", ".worker.ts").map((it) => [basename(it, ".worker.ts"), `src/${it}`]),
);

export function writeLicences({ inputs }: Metafile, folder: string): void {
  const bundled = new Set(
    Object.keys(inputs).flatMap(
      (it) => /^(?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/]+/.exec(it.replace(/^.*:/, "")) ?? [],
    ),
  );
  const notices = [...bundled].sort().map((path) => {
    const { name, license } = JSON.parse(readFileSync(`${path}/package.json`, "utf8"));
    const file = readdirSync(path).find((it) => /^licen[cs]e/i.test(it));
    return `${name} (${license})\n\n${file ? readFileSync(`${path}/${file}`, "utf8") : ""}`;
  });
  writeFileSync(`${folder}/third-party-licenses.txt`, notices.join("\n\n"));
}
