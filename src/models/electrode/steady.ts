/** Steady waves, in flow and at a disk. */
import type { Experiment, Simulation } from "./experiment.ts";
import { flowCurrent } from "./flow.ts";
import { diskSettler } from "./implicit/steady.ts";
import type { Mechanism } from "./mechanism.ts";
import { Recorder } from "./recorder.ts";

/** The first electroactive species in the bulk, alone, and consumed by one electron as fast as it arrives. */
function yardstickOf(mechanism: Mechanism): Mechanism | undefined {
  const { species, surface } = mechanism;
  const present = surface
    .flatMap((it) => [it.reactants[0], it.products[0]])
    .find((s) => s < mechanism.diffusing && species[s].initial > 0);
  if (present === undefined) return undefined;
  const sink = {
    position: 0,
    reactants: [0],
    products: [],
    forward: 1,
    backward: 0,
    electrons: 1,
    potential: 0,
    rateConstant: Infinity,
    alpha: 0,
  };
  return { ...mechanism, species: [species[present]], diffusing: 1, homogeneous: [], surface: [sink] };
}

export function* simulateSteady(experiment: Experiment): Simulation {
  const { mechanism, waveform } = experiment;
  const recorder = new Recorder(experiment);
  const settlerOf = (own: Mechanism) =>
    experiment.solver === "flow" ? flowCurrent.bind(null, experiment, own) : diskSettler(experiment, own);
  const currentAt = settlerOf(mechanism);
  const yardstick = yardstickOf(mechanism);
  const limit = yardstick ? yield* settlerOf(yardstick)(0, 0) : Number.NaN;
  for (const [i, segment] of waveform.segments.entries()) {
    const current = yield* currentAt(segment.from, i / waveform.segments.length);
    recorder.add(segment, { times: [0], current: [current], charge: [0] });
  }
  const values = recorder.finish();
  return { ...values, effective_electrons: values.current.map((it) => Math.abs(it / limit)) };
}
