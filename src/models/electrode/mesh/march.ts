/** Carries a disk on Gavaghan's mesh through its waveform, with his choice of steps. */
import type { Experiment, Simulation } from "../experiment.ts";
import { waveTime } from "../pacing.ts";
import { Recorder, type Trace } from "../recorder.ts";
import { scaledLaw, scalesOf } from "../scales.ts";
import { type Segment, slopeOf, valueIn } from "../segment.ts";
import { alternating, type MeshScheme } from "./alternating.ts";
import { implicit } from "./implicit.ts";
import { type Mesh, meshOf } from "./mesh.ts";

/** Equal steps up to a time. */
interface Stage {
  end: number;
  steps: number;
}

/** In RT/nF. */
const sweepStep = 0.01;
/** A hold starts with this step, in a²/D, and takes one ten times longer whenever it has lasted `stageSteps` of them. */
const firstStep = 2.5e-8;
const stageSteps = 4000;
const firmOrder = 5;

export function stagesOf(experiment: Experiment, segment: Segment): Stage[] {
  const { duration } = segment;
  const { numerics, refinement } = experiment;
  const stage = (end: number, steps: number) => ({ end, steps: Math.ceil(refinement * Math.ceil(steps - 1e-6)) });
  if (numerics.steps) return [{ end: duration, steps: numerics.steps }];
  if (slopeOf(segment) !== 0)
    return [stage(duration, Math.max(1, duration / (sweepStep * waveTime(experiment, segment))))];
  const stages: Stage[] = [];
  for (
    let start = 0, step = Math.min(firstStep * scalesOf(experiment).time, duration / stageSteps);
    start < duration;
    step *= 10
  ) {
    const end = stageSteps * step > duration * 0.999 ? duration : stageSteps * step;
    stages.push(stage(end, (end - start) / step));
    start = end;
  }
  return stages;
}

function schemeOf(experiment: Experiment, mesh: Mesh): MeshScheme {
  const { mechanism, numerics } = experiment;
  const { concentration, diffusivity } = scalesOf(experiment);
  const [{ reactants, products }] = mechanism.surface;
  const couple = [...reactants, ...products].map((s) => mechanism.species[s]);
  const bulk = couple.map((it) => it.initial / concentration);
  if ((numerics.scheme ?? "adi") !== "adi") return implicit(mesh, bulk, numerics.scheme === "firm" ? firmOrder : 1);
  return alternating(
    mesh,
    bulk,
    couple.map((it) => it.diffusivity / diffusivity),
  );
}

export function* simulateMesh(experiment: Experiment): Simulation {
  const { mechanism, waveform, cell, restPotential } = experiment;
  const [transfer] = mechanism.surface;
  const scales = scalesOf(experiment);
  const mesh = meshOf(experiment);
  const takeStep = schemeOf(experiment, mesh);
  const recorder = new Recorder(experiment);
  let [current, charge] = [0, 0];
  for (const [index, segment] of waveform.segments.entries()) {
    const trace: Trace = { times: [], current: [], charge: [] };
    const note = (time: number) => {
      trace.times.push(time);
      trace.current.push(current + cell.capacitance * slopeOf(segment, time));
      trace.charge.push(charge + cell.capacitance * (valueIn(segment, time) - restPotential));
    };
    note(0);
    for (const { end, steps } of stagesOf(experiment, segment)) {
      const step = (end - trace.times[trace.times.length - 1]) / steps;
      for (let left = steps - 1; left >= 0; left--) {
        const time = end - left * step;
        const fluxes = takeStep(step / scales.time, scaledLaw(transfer, mechanism.f, valueIn(segment, time), scales));
        const next =
          -transfer.electrons * scales.current * fluxes.reduce((sum, flux, i) => sum + flux * mesh.weights[i], 0);
        charge += (step * (current + next)) / 2;
        current = next;
        note(time);
        yield (index + time / segment.duration) / waveform.segments.length;
      }
    }
    recorder.add(segment, trace);
  }
  return recorder.finish();
}
