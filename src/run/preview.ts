/** A look at a field while its run goes on. */

import type { Batch } from "../contract/model.ts";
import { Result } from "../result/result.ts";
import type { CheckedScene } from "./scene.ts";

/** Looking takes at most this share of the time, and happens at most so often, in ms. */
const [mostShare, shortestWait] = [0.2, 100];

/** A function to call between advances. `show` gets a result of one member and one time, with that field alone. */
export function previewer({ layout, modelName }: CheckedScene, show: (result: Result) => void) {
  let dueAt = 0;
  return async (batch: Batch): Promise<void> => {
    const started = performance.now();
    const preview = started >= dueAt ? await batch.preview?.() : undefined;
    if (!preview) return;
    const { dimensions, units, description } = layout.variables[preview.variable];
    const time = { ...layout.dimensions.time, values: Float64Array.of(preview.time) };
    const result = new Result(
      {},
      Object.fromEntries(dimensions.map((it) => [it, it === "time" ? time : layout.dimensions[it]])),
    );
    const shape = dimensions.map((it) => result.dimensions[it].values.length);
    result.variables[preview.variable] = { dimensions, shape, units, description, data: preview.values };
    result.attributes.model = modelName;
    show(result);
    dueAt = started + Math.max(shortestWait, (performance.now() - started) / mostShare);
  };
}
