/** Where the numerics that are chosen beforehand can be trusted. Any other member is run on the ladder. */
import type { Rungs } from "../../accuracy/laddered.ts";
import type { Plan } from "../../contract/model.ts";
import { adiRatio, type Experiment } from "./experiment.ts";
import { diffusivitiesOf, isLinear } from "./mechanism.ts";

/** The ratios of diffusivities that test/electrode/accuracy.test.ts covers. */
export const testedRatios = { line: 1e4, flow: 10, map: adiRatio, implicit: 0, mesh: 0 };
const numbers = ["steps", "rings", "shells", "spacing", "expansion"] as const;
/** No run that refines a member, or that checks its given numerics, may be expected to take more seconds than this. */
const budgets = { refining: 60, checking: 3 };

const givenIn = ({ numerics, solver }: Experiment) => solver === "mesh" || numbers.some((it) => numerics[it]);

export function isTested(experiment: Experiment): boolean {
  const { mechanism, solver, waveform } = experiment;
  const diffusivities = diffusivitiesOf(mechanism);
  return (
    !givenIn(experiment) &&
    experiment.cell.shape !== "band" &&
    isLinear(mechanism.homogeneous) &&
    Math.max(...diffusivities) <= testedRatios[solver] * Math.min(...diffusivities) &&
    !waveform.segments.some((it) => it.bulge)
  );
}

export function rungsOf({ experiment, updates, nanoseconds }: Plan & { experiment: Experiment }): Rungs | undefined {
  const { numerics, solver } = experiment;
  if (isTested(experiment)) return undefined;
  const isFlat = solver === "map" || solver === "mesh";
  const given = givenIn(experiment);
  // One member on the map takes as long as a block of 16.
  const seconds = 1e-9 * nanoseconds * updates * (solver === "map" ? 16 : 1);
  const room = (given ? budgets.checking : budgets.refining) / seconds;
  const halvings = [numerics.steps, numerics.rings, numerics.shells].map((it = 16) => Math.floor(Math.log2(it / 4)));
  return {
    given,
    gain: isFlat ? 4 : solver === "implicit" ? 16 : 8,
    coarsest: -Math.max(Math.min(...halvings), 0),
    finest: Math.min(Math.max(Math.floor(Math.log(room) / Math.log(solver === "line" ? 4 : 8)), 0), 3),
    cause: given ? undefined : "Refinement stopped",
    remedy: given ? "Raise numerics.steps or the cells, or remove them to have them chosen." : "Lower the accuracy.",
  };
}
