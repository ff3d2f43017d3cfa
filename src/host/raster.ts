/** SVG to PNG, with a bundled font. */
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { loadModestly } from "./memory.ts";
import { readAsset } from "./package.ts";

let ready: Promise<void> | undefined;

export async function rasterise(svg: string, zoom: number): Promise<Uint8Array> {
  ready ??= loadModestly(() => initWasm(readAsset("@resvg/resvg-wasm/index_bg.wasm") as Uint8Array<ArrayBuffer>));
  await ready;
  const font = { fontBuffers: [readAsset("dejavu-fonts-ttf/ttf/DejaVuSans.ttf")], defaultFontFamily: "DejaVu Sans" };
  return new Resvg(svg, { font, fitTo: { mode: "zoom", value: zoom } }).render().asPng();
}
