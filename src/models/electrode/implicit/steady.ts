/** The steady current at a disk. Newton's method goes from each potential to the next, in steps of time that never end. */
import { show } from "../../../scene/problem.ts";
import { type Experiment, MemberFailure } from "../experiment.ts";
import { Stepper } from "../line/stepper.ts";
import { diffusivitiesOf, type Mechanism } from "../mechanism.ts";
import { inRings, outlineOf, ringGridOf } from "./space.ts";

/** The longest step, over the time that diffusion takes to cross the grid. Each leaves a thousandth of the change. */
const settling = 1e3;
const mostAttempts = 400;

export function diskSettler(experiment: Experiment, mechanism: Mechanism) {
  const outline = outlineOf(experiment);
  const { length, shape, nodes, muAt, rings } = outline;
  const grid = ringGridOf(experiment, outline, mechanism);
  const circuit = { ...experiment.cell, capacitance: 0, control: "potential" as const };
  const resistance = mechanism === experiment.mechanism ? circuit.resistance : 0;
  const stepper = new Stepper(inRings(mechanism, rings), { ...circuit, resistance }, grid, 1, experiment.restPotential);
  const far = length * (shape.mouth + Math.exp(muAt(nodes) - shape.mouth) * (1 + shape.height));
  const endless = Math.max((settling * far ** 2) / Math.min(...diffusivitiesOf(mechanism)), 1e6);
  return function* (potential: number, done: number): Generator<number, number> {
    for (let step = endless, settled = 0, attempts = 0; settled < 2; attempts++) {
      if (attempts > mostAttempts)
        throw new MemberFailure(
          `No steady state is found at ${show(potential)} V. Check the rate constants and their units.`,
        );
      const converged = stepper.attempt(step, potential);
      if (converged) stepper.accept(step);
      settled += Number(converged && step === endless);
      step = converged ? Math.min(4 * step, endless) : step / 1e3;
      yield done;
    }
    return stepper.surface.faradaicCurrent;
  };
}
