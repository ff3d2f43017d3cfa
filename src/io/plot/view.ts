/** Vega-Lite in our style, as a view that can be drawn. */
import { parse, View, type ViewOptions } from "vega";
import { expressionInterpreter } from "vega-interpreter";
import { compile, type TopLevelSpec } from "vega-lite";

export interface Inks {
  text: string;
  faint: string;
  grid: string;
  paper: string;
}

const printed: Inks = { text: "#000", faint: "#666", grid: "#eee", paper: "white" };

function configFor({ text, faint, grid, paper }: Inks, more: { font?: string; padding?: number; legend?: object }) {
  const labels = { titleFontWeight: "normal", titleColor: text, labelColor: text, labelFontSize: 10 };
  return {
    font: more.font ?? "DejaVu Sans, Verdana, sans-serif",
    background: paper,
    padding: more.padding ?? 18,
    view: { stroke: faint },
    title: {
      anchor: "start",
      frame: "group",
      fontSize: 13,
      fontWeight: "normal",
      color: text,
      subtitleFontSize: 10,
      subtitleColor: faint,
    },
    axis: { ...labels, titleFontSize: 11, gridColor: grid, titlePadding: 8, domainColor: faint, tickColor: faint },
    legend: { ...labels, titleFontSize: 10, titleLimit: 240, labelLimit: 240, ...more.legend },
  };
}

/** Expressions are interpreted, so that a page which forbids `eval` can draw too. */
export function viewOf(
  spec: object,
  options: ViewOptions,
  inks = printed,
  more: Parameters<typeof configFor>[1] = {},
): View {
  const compiled = compile({ config: configFor(inks, more), ...spec } as TopLevelSpec).spec;
  return new View(parse(compiled, undefined, { ast: true }), { ...options, expr: expressionInterpreter });
}
