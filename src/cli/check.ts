/** `skindepth check` */

import { judge } from "../accuracy/verdict.ts";
import type { DeviceOptions } from "../device/open.ts";
import { coreCount } from "../host/threads.ts";
import { loadScene } from "../library.ts";
import { duration, plural } from "../result/summary.ts";
import { resultBytes } from "../run/collector.ts";
import { deviceFor } from "../run/device-choice.ts";
import { Ledger } from "../run/ledger.ts";
import type { CheckedScene } from "../run/scene.ts";
import { aligned } from "./aligned.ts";

/** Seconds that any run spends on loading and on compiling its kernels. */
const startUp = 1;

function size(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB"][power]}`;
}

export async function check(path: string, options: DeviceOptions): Promise<void> {
  const scene = (await loadScene(path)) as CheckedScene;
  const { ensemble, samples } = scene;
  const { precision } = deviceFor(samples, ensemble.size, options);
  const summary = new Ledger();
  // A run looks at a sample before it starts. This looks at every member.
  let [updates, seconds] = [0, 0];
  for (let member = 0; member < ensemble.size; member++) {
    if (ensemble.isSkipped(member)) {
      summary.warn(ensemble.skipped);
      continue;
    }
    const plan = scene.plan(member);
    summary.addPlan(plan);
    const { warning } = judge(plan);
    if (warning) summary.warn(warning);
    updates += plan.updates;
    seconds += 1e-9 * plan.updates * (plan.nanoseconds ?? 2) * (precision === "f64" ? 2 : 1);
  }
  const reals = Math.max(...samples.map((it) => it.reals));
  const threads = options.threads ?? coreCount;
  const axes = Object.entries(ensemble.dimensions).map(([name, { values }]) => `${values.length} ${name}`);
  console.log(`${path} is a valid ${scene.modelName} scene.`);
  console.log(
    aligned([
      ["Ensemble", `${plural(ensemble.size, "member")}${axes.length > 0 ? ` (${axes.join(" × ")})` : ""}`],
      ["Numerics", `${summary.numerics}, in ${precision}`],
      ["Work", `about ${updates.toExponential(1).replace("+", "")} node-steps`],
      ["Time", `roughly ${duration(startUp + seconds / threads)} on ${plural(threads, "CPU core")}`],
      [
        "Memory",
        `${size(resultBytes(scene, precision))} for the result, and ${size(reals * (precision === "f32" ? 4 : 8))} for each member of a running batch`,
      ],
    ]),
  );
  for (const warning of summary.notes.warnings) console.error(`Warning: ${warning}`);
}
