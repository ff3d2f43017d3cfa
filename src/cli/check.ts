/** `skindepth check` */

import type { DeviceOptions } from "../device/open.ts";
import { loadScene } from "../library.ts";
import { duration, plural } from "../result/summary.ts";
import type { CheckedScene } from "../run/scene.ts";
import { sizeUp } from "../run/sizing.ts";
import { aligned } from "./aligned.ts";

function size(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB"][power]}`;
}

export async function check(path: string, options: DeviceOptions): Promise<void> {
  const scene = (await loadScene(path)) as CheckedScene;
  const { ensemble } = scene;
  const { ledger, precision, threads, updates, seconds, resultBytes, memberBytes, runningBytes } = sizeUp(
    scene,
    options,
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
        `${size(resultBytes)} for the result, and ${size(runningBytes)} to run, with ${size(memberBytes)} for each member of a running batch`,
      ],
    ]),
  );
  for (const warning of ledger.notes.warnings) console.error(`Warning: ${warning}`);
}
