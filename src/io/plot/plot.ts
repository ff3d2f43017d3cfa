/** Draws panels side by side, as SVG or PNG. */
import { parse, View } from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import { replaceFileWith } from "../../host/files.ts";
import { readAsset } from "../../host/package.ts";
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { specOf } from "./specs.ts";

const config = {
  font: "DejaVu Sans, Verdana, sans-serif",
  background: "white",
  padding: 18,
  view: { stroke: "#888" },
  title: {
    anchor: "start",
    frame: "group",
    fontSize: 13,
    fontWeight: "normal",
    subtitleFontSize: 10,
    subtitleColor: "#555",
  },
  axis: { titleFontWeight: "normal", titleFontSize: 11, labelFontSize: 10, gridColor: "#eee", titlePadding: 8 },
  legend: { titleFontWeight: "normal", titleFontSize: 10, labelFontSize: 10, titleLimit: 240, labelLimit: 240 },
};

let rasteriser: Promise<typeof import("@resvg/resvg-wasm")> | undefined;

async function rasterise(svg: string): Promise<Uint8Array> {
  rasteriser ??= import("@resvg/resvg-wasm").then(async (library) => {
    await library.initWasm(readAsset("@resvg/resvg-wasm/index_bg.wasm") as Uint8Array<ArrayBuffer>);
    return library;
  });
  const font = { fontBuffers: [readAsset("dejavu-fonts-ttf/ttf/DejaVuSans.ttf")], defaultFontFamily: "DejaVu Sans" };
  return new (await rasteriser).Resvg(svg, { font, fitTo: { mode: "zoom", value: 1.5 } }).render().asPng();
}

/** Writes Vega-Lite panels, two to a row. The path's ending chooses the format. */
export async function writeFigure(specs: object[], path: string): Promise<void> {
  const independent = { color: "independent", strokeDash: "independent" };
  const figure = {
    config,
    columns: 2,
    spacing: 36,
    concat: specs,
    resolve: { scale: independent, legend: independent },
  };
  const svg = await new View(parse(compile(figure as TopLevelSpec).spec), { renderer: "none" }).toSVG();
  await replaceFileWith(path, [/\.svg$/i.test(path) ? svg : await rasterise(svg)]);
}

export function writePlot(result: Result, panels: Panel[], path: string): Promise<void> {
  return writeFigure(
    panels.map((it) => specOf(result, it)),
    path,
  );
}
