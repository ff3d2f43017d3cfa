/** `skindepth fit` */

import { describeAccuracy } from "../accuracy/verdict.ts";
import { checkDeviceOptions, type DeviceOptions } from "../device/open.ts";
import { reportOf } from "../fit/report.ts";
import { fit as fitScene, loadScene } from "../library.ts";
import { headline } from "../result/summary.ts";
import type { CheckedScene } from "../run/scene.ts";
import { aligned } from "./aligned.ts";
import { checkOutputs, type OutputOptions, writeOutputs } from "./outputs.ts";
import { ProgressLine } from "./progress.ts";
import { interruption } from "./signals.ts";

export async function fit(path: string, given: DeviceOptions & OutputOptions): Promise<void> {
  checkDeviceOptions(given);
  const scene = (await loadScene(path)) as CheckedScene;
  checkOutputs(given, [path, ...scene.ensemble.files], true);
  const options = { ...given, signal: interruption(), onNotice: console.error };
  const progress = new ProgressLine(!options.quiet);
  const started = performance.now();
  const result = await fitScene(scene, { ...options, onProgress: (it) => progress.show(it.fraction) }).finally(() =>
    progress.clear(),
  );
  if (!options.quiet) {
    console.log(`${headline(result, (performance.now() - started) / 1000)}\n${describeAccuracy(result)}`);
    for (const rows of reportOf(result)) console.log(`\n${aligned(rows)}`);
    console.log();
  }
  await writeOutputs(result, options);
}
