/** `skindepth check` */

import type { DeviceOptions } from "../device/open.ts";
import { showBytes } from "../errors.ts";
import { loadScene } from "../library.ts";
import { duration, plural } from "../result/summary.ts";
import type { CheckedScene } from "../run/scene.ts";
import { sizeUp } from "../run/sizing.ts";
import { aligned } from "./aligned.ts";
import { checkOutputs, destinationOf, type OutputOptions } from "./outputs.ts";

export async function check(path: string, options: DeviceOptions & OutputOptions): Promise<void> {
  const scene = (await loadScene(path)) as CheckedScene;
  const { ensemble } = scene;
  checkOutputs(options, [path, ...ensemble.files]);
  const { ledger, precision, threads, updates, seconds, resultBytes, memberBytes, runningBytes } = sizeUp(
    scene,
    options,
    options.out && destinationOf(options),
  );
  const axes = Object.entries(ensemble.dimensions).map(([name, { values }]) => `${values.length} ${name}`);
  console.log(`${path} is a valid ${scene.modelName} scene.`);
  console.log(
    aligned([
      ["Ensemble", `${plural(ensemble.size, "member")}${axes.length > 0 ? ` (${axes.join(" × ")})` : ""}`],
      ["Numerics", `${ledger.numerics}, in ${precision}`],
      ["Work", `about ${updates.toExponential(1).replace("+", "")} node-steps`],
      ["Time", `roughly ${duration(seconds)} on ${plural(threads, "CPU core")}`],
      [
        "Memory",
        `${showBytes(resultBytes)} for the result, and ${showBytes(runningBytes)} to run, with ${showBytes(memberBytes)} for each member of a running batch`,
      ],
    ]),
  );
  for (const warning of ledger.notes.warnings) console.error(`Warning: ${warning}`);
}
