/** `skindepth fit` */
import { checkDeviceOptions, type DeviceOptions } from "../device/open.ts";
import { reportOf } from "../fit/report.ts";
import { fit as fitScene, loadScene } from "../library.ts";
import type { CheckedScene } from "../run/scene.ts";
import { checkOutputs, type OutputOptions, writeOutputs } from "./outputs.ts";
import { duration, ProgressLine } from "./progress.ts";
import { aligned, plural } from "./summary.ts";

export async function fit(path: string, options: DeviceOptions & OutputOptions): Promise<void> {
  checkDeviceOptions(options);
  const scene = (await loadScene(path)) as CheckedScene;
  checkOutputs(options, [path, ...scene.ensemble.files], true);
  const progress = new ProgressLine(!options.quiet);
  const started = performance.now();
  const result = await fitScene(scene, { ...options, onProgress: (it) => progress.show(it.fraction) }).finally(() =>
    progress.clear(),
  );
  if (!options.quiet) {
    const { model, runs, device, precision } = result.attributes;
    const fitted = (result.variables.status.data as Uint8Array).filter((it) => it === 0).length;
    const seconds = duration((performance.now() - started) / 1000);
    console.log(
      `Fitted ${plural(fitted, `${model} member`)} by ${plural(Number(runs), "run")}, in ${seconds} on ${device}, in ${precision}.`,
    );
    for (const rows of reportOf(result)) console.log(`\n${aligned(rows)}`);
    console.log();
  }
  await writeOutputs(result, options);
}
