/** What a scene will cost, from the plans of all its members. */
import { judge } from "../accuracy/verdict.ts";
import type { DeviceOptions } from "../device/open.ts";
import { InputError, showBytes } from "../errors.ts";
import { coreCount } from "../host/threads.ts";
import { membersAtOnce } from "./batches.ts";
import { resultBytes } from "./collector.ts";
import { deviceFor } from "./device-choice.ts";
import { Ledger } from "./ledger.ts";
import { checkRoom, type Destination } from "./room.ts";
import type { CheckedScene } from "./scene.ts";

/** Seconds that any run spends on loading and on compiling its kernels. */
const startUp = 1;
/** What one member may take of the CPU device's 4 GiB. */
const mostBytesOnCpu = 3.6 * 2 ** 30;

/** A run looks at a sample before it starts. This looks at every member. */
export function sizeUp(scene: CheckedScene, options: DeviceOptions, destination?: Destination) {
  const { ensemble, samples } = scene;
  const { precision, threads = coreCount } = deviceFor(samples, ensemble.size, options);
  checkRoom(scene, precision, destination);
  const width = precision === "f32" ? 4 : 8;
  const ledger = new Ledger();
  for (const warning of ensemble.warnings) ledger.warn(warning);
  let [updates, nanoseconds] = [0, 0];
  for (let member = 0; member < ensemble.size; member++) {
    const plan = ensemble.isSkipped(member) ? undefined : scene.plan(member);
    const warning = plan ? judge(plan).warning : ensemble.skipped;
    if (warning) ledger.warn(warning);
    if (!plan) continue;
    ledger.addPlan(plan);
    updates += plan.updates;
    nanoseconds += (plan.updates * plan.nanoseconds * width) / 4;
  }
  const largest = samples.reduce((a, b) => (b.reals > a.reals ? b : a));
  if (precision === "f64" && width * largest.reals > mostBytesOnCpu)
    throw new InputError(
      `One member needs ${showBytes(width * largest.reals)} in f64, more than the CPU device holds. Use f32 or fewer cells.`,
    );
  const running = Math.min(ensemble.size, membersAtOnce(largest, precision, threads));
  // The CPU works on blocks of lanes, and a block takes as long however few of them are in use.
  const busy = (ensemble.size * (largest.invocations ?? 1)) / (64 / width) || ensemble.size;
  return {
    ledger,
    precision,
    threads,
    updates,
    seconds: startUp + (1e-9 * nanoseconds) / Math.min(threads, busy),
    resultBytes: resultBytes(scene, precision),
    memberBytes: width * largest.reals,
    runningBytes: width * Math.max(running * largest.reals, largest.batchReals ?? 0),
  };
}
