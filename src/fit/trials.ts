/** Runs every experiment at many trial values of the parameters, as one stream of members. */
import type { Device } from "../device/device.ts";
import { RunError } from "../errors.ts";
import { type Members, runMembers } from "../run/batches.ts";
import { valuesPerMember } from "../run/collector.ts";
import { dataOf } from "./data.ts";
import type { Answer } from "./differences.ts";
import type { Problem } from "./problem.ts";

export interface Trial {
  member: number;
  values: number[];
}

type Outputs = Record<string, ArrayLike<number>>;

export interface TrialListener {
  signal?: AbortSignal;
  progress?(share: number): void;
  /** Shown one experiment's outputs for one trial, and the warnings of its batch. */
  seen?(trial: number, experiment: number, outputs: Outputs, warnings: string[]): void;
}

export async function runTrials(
  problem: Problem,
  trials: Trial[],
  device: Device,
  listener: TrialListener,
): Promise<Answer[]> {
  const { experiments, sets, scene } = problem;
  const counts = experiments.map((it) => valuesPerMember(it.scene).set("accuracy_status", 1));
  const needs = experiments.map(
    (it) =>
      new Set([
        "accuracy_status",
        "error_estimate",
        ...[...it.predictors.values()].flatMap((predictor) => predictor.needs),
      ]),
  );
  // A batch shares its outputs, so only experiments that agree on them can share one.
  const shapes = experiments.map((it) => JSON.stringify(it.scene.layout));
  const families = shapes.map((it) => shapes.indexOf(it));
  const split = (job: number) => [Math.floor(job / experiments.length), job % experiments.length];
  const members: Members = {
    model: scene.model,
    samples: experiments.flatMap((it) => it.scene.samples),
    isSkipped: () => false,
    familyOf: (job) => families[split(job)[1]],
    plan(job) {
      const [trial, experiment] = split(job);
      return experiments[experiment].scene.plan(trials[trial].member, 1, trials[trial].values);
    },
  };
  const dataFor = (trial: number) => sets.map((it) => dataOf(it, scene.ensemble.rowOf(trials[trial].member)));
  const answers: Answer[] = trials.map(
    (_, trial) => new Float64Array(dataFor(trial).reduce((sum, it) => sum + it.length, 0)),
  );
  const streamed = new Map<number, Record<string, Float64Array>>();

  const predict = (job: number, outputs: Outputs): string | undefined => {
    const [trial, experiment] = split(job);
    const [answer, data] = [answers[trial], dataFor(trial)];
    if (typeof answer === "string") return answer;
    for (const [set, predictor] of experiments[experiment].predictors) {
      const start = data.slice(0, set).reduce((sum, it) => sum + it.length, 0);
      const failure = predictor.predict(outputs, data[set], answer, start);
      if (failure) return failure;
    }
    return undefined;
  };
  const jobs = trials.length * experiments.length;
  await runMembers(members, new Array(jobs).keys(), device, {
    signal: listener.signal,
    progress: (done) => listener.progress?.(done / jobs),
    piece(job, { variable, offset, values }) {
      const [, experiment] = split(job);
      if (!needs[experiment].has(variable)) return;
      const held = streamed.get(job) ?? {};
      streamed.set(job, held);
      held[variable] ??= new Float64Array(counts[experiment].get(variable) ?? 0);
      held[variable].set(values, offset);
    },
    finished({ members: batch }, { values, failures, warnings = [] }) {
      for (const [position, job] of batch.entries()) {
        const [trial, experiment] = split(job);
        const outputs: Outputs = { ...streamed.get(job) };
        streamed.delete(job);
        for (const name of failures.has(position) ? [] : needs[experiment]) {
          const count = counts[experiment].get(name) ?? 0;
          if (!outputs[name] && values[name]?.length !== count * batch.length)
            throw new RunError(`The size of ${name} changes with the fitted keys. List the scene's outputs.`);
          outputs[name] ??= Array.prototype.slice.call(values[name], position * count, (position + 1) * count);
        }
        const failure = failures.get(position) ?? predict(job, outputs);
        if (failure) answers[trial] = failure;
        else listener.seen?.(trial, experiment, outputs, warnings);
      }
    },
  });
  return answers;
}
