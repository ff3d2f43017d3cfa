/** Draws docs/figures/electrode.png from the example at the top of docs/electrode.md. */
import { readFileSync } from "node:fs";
import { parseScene, solve } from "../../src/index.ts";
import { linesSpec } from "../../src/io/plot/lines.ts";
import { mapSpec } from "../../src/io/plot/map.ts";
import { writeFigure } from "../../src/io/plot/plot.ts";

const [, example] = /```yaml\n(.*?)```/s.exec(readFileSync("docs/electrode.md", "utf8")) ?? [];
const on = async (shape: string) =>
  solve(await parseScene(example.replace("shape: disk", `shape: ${shape}`)), { device: "cpu" });
const [disk, plane] = [await on("disk"), await on("plane")];
const curves = { kind: "lines" as const, y: ["current"], x: "potential" };
const at = { technique_scanRate: 1, snapshot: 0, species: 2 };

await writeFigure(
  [
    linesSpec(disk, { ...curves, title: "EC at a microdisk" }),
    linesSpec(plane, { ...curves, title: "At a plane of the same area" }),
    mapSpec(disk, {
      kind: "map",
      title: "The product at the vertex",
      value: "concentration",
      x: "r",
      y: "z",
      at,
      equalScales: true,
    }),
    linesSpec(plane, {
      kind: "lines",
      title: "Profiles at the plane",
      y: ["concentration"],
      x: "z",
      at: { technique_scanRate: 1, snapshot: 0 },
    }),
  ],
  "docs/figures/electrode.png",
);
