/** The default plots of a field over time and x. */
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";

/** An axis with more points than this is drawn as a continuum. */
const few = 12;

export function fieldPanels({ dimensions, ensembleDimensions }: Result, variable: string, name: string): Panel[] {
  const [times, positions] = [dimensions.time.values.length, dimensions.x.values.length];
  const swept = ensembleDimensions.some((it) => dimensions[it].values.length > 1);
  const y = [variable];
  const list: Panel[] = [];
  if (positions > few || positions >= times) {
    list.push({ kind: "lines", title: `Profiles of ${name}`, y, x: "x" });
    if (swept)
      list.push({
        kind: "lines",
        title: `The last profile of ${name}, across the ensemble`,
        y,
        x: "x",
        at: { time: times - 1 },
      });
  } else {
    list.push({ kind: "lines", title: `Histories of ${name}`, y, x: "time" });
  }
  if (positions > few && times > few)
    list.push({ kind: "map", title: `The whole of ${name}`, value: variable, x: "x", y: "time" });
  return list;
}
