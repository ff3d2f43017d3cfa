/** `skindepth schemes` */
import { catalogue } from "../models/grid/schemes/catalogue.ts";
import { aligned } from "./aligned.ts";

export function schemes(): void {
  const rows = Object.entries(catalogue).map(([name, { make, options = [] }]) => {
    const { order, stability, adaptive, summary } = make({});
    const keys = [...options, ...(adaptive ? ["controller"] : [])];
    const stable = stability === "conditional" ? "short steps" : "any step";
    return [
      name,
      String(order),
      stable,
      stability === "positive" ? "yes" : "no",
      summary + (keys.length > 0 ? ` (${keys.join(", ")})` : ""),
    ];
  });
  console.log(aligned([["scheme", "order", "stable at", "positive", "method (further keys under numerics)"], ...rows]));
}
