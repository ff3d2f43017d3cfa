/** Each kind of panel as Vega-Lite. */
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";
import { comparisonSpec } from "./comparison.ts";
import { linesSpec } from "./lines.ts";
import { mapSpec } from "./map.ts";
import { membersSpec } from "./members.ts";

export function specOf(result: Result, panel: Panel): object {
  switch (panel.kind) {
    case "lines":
      return linesSpec(result, panel);
    case "map":
      return mapSpec(result, panel);
    case "members":
      return membersSpec(result, panel);
    case "comparison":
      return comparisonSpec(result, panel);
  }
}
