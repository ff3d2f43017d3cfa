/** The figures of the engine's latest result, and a selector for each dimension that they do not span. */
import type { Selection, Selector } from "../engine/selection.ts";
import { coalescing, element, fill } from "./dom.ts";
import type { Engine } from "./engine.ts";
import type { Spec } from "./figure.ts";

const darkness = matchMedia("(prefers-color-scheme: dark)");
/** In pixels: what axes and a legend take beside a frame, the widest frame, and the least widths for a legend at the side and for two in a row. */
const room = { axes: 72, legend: 160, widest: 620, narrow: 560, pair: 720 };

export class Plots {
  readonly selectors = element("div", { className: "selectors" });
  readonly figures = element("div", { className: "figures" });
  private readonly engine: Engine;
  private selection: Selection = {};
  private shownSelectors = "";
  private width = 0;
  private hasFigures = false;

  constructor(engine: Engine) {
    this.engine = engine;
    const refresh = () => this.hasFigures && this.draw();
    darkness.addEventListener("change", refresh);
    new ResizeObserver(
      () => Math.abs(this.figures.clientWidth - this.width) > 24 && this.figures.clientWidth > 0 && refresh(),
    ).observe(this.figures);
  }

  clear(): void {
    [this.selection, this.shownSelectors, this.hasFigures] = [{}, "", false];
    for (const part of [this.selectors, this.figures]) fill(part);
  }

  /** An engine that is stopped meanwhile leaves the figures as they were. */
  readonly draw = coalescing(async () => {
    this.hasFigures = true;
    this.width = this.figures.clientWidth;
    const columns = this.width < room.pair ? 1 : 2;
    const lookIn = (space: number) => {
      const legend = space < room.narrow ? 0 : room.legend;
      const width = Math.round(Math.min(Math.max(space - room.axes - legend, 160), room.widest));
      return { width, height: Math.round(Math.max(0.62 * width, 210)), isDark: darkness.matches };
    };
    const looks = { alone: lookIn(this.width), among: lookIn(this.width / columns - 8) };
    const [{ figureOf }, found] = await Promise.all([
      import("./figure.ts"),
      this.engine.call("figures", this.selection, looks).catch(console.warn),
    ]);
    if (!found || !this.hasFigures) return;
    const figures: HTMLElement[] = [];
    const across = Math.min(columns, found.specs.length);
    for (const spec of found.specs) {
      figures.push(await figureOf(spec as Spec, this.width / across - 8 < room.narrow));
      // Input gets its turn between panels.
      await new Promise((resolve) => setTimeout(resolve));
    }
    this.figures.style.setProperty("--across", String(across));
    if (this.hasFigures) fill(this.figures, ...figures);
    if (JSON.stringify(found.selectors) === this.shownSelectors) return;
    this.shownSelectors = JSON.stringify(found.selectors);
    fill(this.selectors, ...found.selectors.map((it) => this.selectorOf(it)));
  });

  async download(name: string): Promise<void> {
    const [{ writeFigure }, { specs }] = await Promise.all([
      import("../../io/plot/plot.ts"),
      this.engine.call("figures", this.selection),
    ]);
    await writeFigure(specs, name);
  }

  private selectorOf({ dimension, title, choices }: Selector): HTMLElement {
    const options = choices.map(
      ([position, label]) => new Option(label, String(position), false, position === this.selection[dimension]),
    );
    const select = element("select", {}, new Option("default", ""), ...options);
    select.onchange = () => {
      const { [dimension]: _, ...others } = this.selection;
      this.selection = select.value ? { ...others, [dimension]: Number(select.value) } : others;
      this.draw();
    };
    return element("label", {}, title, select);
  }
}
