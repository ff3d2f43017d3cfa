/** Puts the trials of a batch's studies on the device. */
import { Studies } from "../../accuracy/studies.ts";
import type { Batch } from "../../contract/model.ts";
import { outputOf } from "../../contract/output.ts";
import type { Device } from "../../device/device.ts";
import type { Equation } from "./device/equation.ts";
import { evidenceOf, type Finding, failureOf, valuesOf } from "./finding.ts";
import { resample } from "./observe/resampling.ts";
import type { GridPlan } from "./plan.ts";
import { layoutOf } from "./results.ts";
import type { Trial } from "./runs/run.ts";
import { canReuse, roomFor, startRun } from "./runs/start.ts";
import { study } from "./study.ts";

async function previewOf(equation: Equation<GridPlan>, time: number) {
  const [{ body, plan }] = equation.members;
  const { points } = plan.outputs;
  if (!points) return undefined;
  const values = new Float32Array(points.reduce((count, it) => count * it.length, 1));
  resample(body, await equation.temperatures(equation.fields.state, 0), points, plan.reference, values);
  return { variable: "temperature", time, values };
}

export async function gridBatch(plans: GridPlan[], device: Device): Promise<Batch> {
  /** What is on the device. It outlasts its run, in case the next can use it. */
  let loaded: { equation: Equation<GridPlan>; trial: Trial } | undefined;
  const release = () => {
    loaded?.equation.queue.release();
    loaded = undefined;
  };
  return new Studies<Trial, Finding>({
    members: plans.length,
    study: (member) =>
      study({ ...plans[member], bufferReals: device.limits.bufferBytes / (device.precision === "f32" ? 4 : 8) }),
    rank: ({ level, steps }) => 64 * level + Math.log2(1 + steps),
    release,
    async start(trial, members) {
      const taken = members.slice(0, roomFor(plans[members[0]], trial, device)).map((it) => plans[it]);
      if (loaded && !canReuse(loaded.equation, loaded.trial, taken, trial)) release();
      const [run, equation] = await startRun(taken, trial, device, loaded?.equation);
      loaded = { equation, trial };
      return {
        advance: () => run.advance(),
        save: () => run.save(),
        restore: (state) => run.restore(state),
        outcomes: () => run.outcomes,
        takePieces: () => run.pieces.splice(0),
        preview: async () => (trial.unit === undefined ? previewOf(equation, run.time) : undefined),
        release() {},
      };
    },
    pieces: ({ outcome: { temperature: values } }) =>
      values?.length ? [{ variable: "temperature", offset: 0, values }] : [],
    report(findings) {
      const names = Object.keys(layoutOf(plans[0]).variables).filter((it) => it !== "temperature");
      const failures = findings.map((it, i) => failureOf(it, plans[i]));
      const own = findings.map((finding, i) => {
        const values = valuesOf(finding, plans[i]);
        return failures[i] ?? Object.fromEntries(names.flatMap((it) => (it in values ? [[it, values[it]]] : [])));
      });
      const evidence = findings.map((it, i) => (failures[i] ? {} : evidenceOf(it, plans[i], device.precision)));
      return { ...outputOf(own), evidence };
    },
  });
}
