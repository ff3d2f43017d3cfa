/** `skindepth run` */
import { resolve } from "node:path";
import { checkDeviceOptions } from "../device/open.ts";
import { InputError, RunError } from "../errors.ts";
import { checkWritable } from "../host/files.ts";
import { plotEndings, writerFor } from "../io/formats.ts";
import { loadScene, save, solve } from "../library.ts";
import type { Result } from "../result/result.ts";
import type { CheckedScene } from "../run/scene.ts";
import type { SolveOptions } from "../run/solve.ts";
import { ProgressLine } from "./progress.ts";
import { summary } from "./summary.ts";

interface RunOptions extends SolveOptions {
  out?: string[];
  plot?: string[];
  quiet?: boolean;
}

const failuresShown = 5;

function checkOutputs({ out = [], plot = [] }: RunOptions, inputs: string[]): void {
  for (const path of out) writerFor(path);
  for (const path of plot) writerFor(path, plotEndings);
  for (const path of [...out, ...plot]) {
    checkWritable(path);
    if (inputs.some((it) => resolve(it) === resolve(path)))
      throw new InputError(`${path} is an input of this scene. Choose another name.`);
  }
}

function failureReport({ failures, variables }: Result): string {
  const lines = failures.slice(0, failuresShown).map(({ label, reason }) => `  ${label}: ${reason}`);
  if (failures.length > failuresShown) lines.push(`  and ${failures.length - failuresShown} more`);
  return [
    `${failures.length} of ${variables.status.data.length} members failed. Their status is 1 and their values are NaN.`,
    ...lines,
  ].join("\n");
}

export async function run(path: string, options: RunOptions): Promise<void> {
  const { out = [], plot = [], quiet } = options;
  checkDeviceOptions(options);
  const scene = (await loadScene(path)) as CheckedScene;
  checkOutputs(options, [path, ...scene.ensemble.files]);

  const interruption = new AbortController();
  process.once("SIGINT", () => interruption.abort());
  const progress = quiet ? undefined : new ProgressLine();
  const started = performance.now();
  let result: Result;
  try {
    result = await solve(scene, {
      ...options,
      signal: interruption.signal,
      onProgress: (it) => progress?.show(it.fraction),
    }).finally(() => progress?.clear());
  } catch (error) {
    if (!interruption.signal.aborted) throw error;
    console.error("Interrupted. Nothing was written.");
    process.exitCode = 130;
    return;
  }

  if (!quiet) console.log(summary(result, (performance.now() - started) / 1000));
  for (const warning of result.warnings) console.error(`Warning: ${warning}`);
  for (const file of [...out, ...plot]) await save(result, file);
  if (!quiet)
    console.log(
      out.length + plot.length > 0
        ? `Wrote ${[...out, ...plot].join(", ")}`
        : "Add --out FILE.nc or --plot FILE.png to keep the result.",
    );
  if (result.failures.length > 0) throw new RunError(failureReport(result));
}
