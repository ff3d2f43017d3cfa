/** Draws panels side by side, as SVG or PNG. */
import { replaceFileWith } from "../../host/files.ts";
import { viewOf } from "./view.ts";

const zoom = 1.5;

/** Writes Vega-Lite panels, two to a row. The path's ending chooses the format. */
export async function writeFigure(specs: object[], path: string, signal?: AbortSignal): Promise<void> {
  const independent = { color: "independent", strokeDash: "independent" };
  const figure = { columns: 2, spacing: 36, concat: specs, resolve: { scale: independent, legend: independent } };
  const svg = await viewOf(figure, { renderer: "none" }).toSVG();
  const contents = /\.svg$/i.test(path) ? svg : await (await import("../../host/raster.ts")).rasterise(svg, zoom);
  await replaceFileWith(path, [contents], signal);
}
