/** What each solver can do. Anything else is refused by name. */
import { SceneProblem } from "../../scene/problem.ts";
import type { Experiment, Solver } from "./experiment.ts";
import { massAction } from "./kinetics.ts";
import { diffusivitiesOf } from "./mechanism.ts";
import type { ElectrodeConfig } from "./schema.ts";

type Numerics = ElectrodeConfig["numerics"];

const oneDimensional = "Use a plane, sphere, hemisphere, cylinder or rotating-disk.";

const offered: Record<Solver, { keys: (keyof Numerics)[]; schemes: Numerics["scheme"][] }> = {
  line: { keys: ["scheme", "steps", "expansion"], schemes: ["bdf3", "bdf2", "backward-euler"] },
  flow: { keys: ["expansion"], schemes: [] },
  map: { keys: ["scheme", "steps", "mesh", "rings", "shells", "tridiagonal"], schemes: ["adi"] },
  implicit: { keys: ["scheme", "steps", "mesh", "rings", "expansion"], schemes: ["bdf3", "bdf2", "backward-euler"] },
  mesh: { keys: ["scheme", "steps", "mesh", "spacing", "expansion"], schemes: ["adi", "backward-euler", "firm"] },
};

function checkNumerics({ solver, numerics, cell, waveform }: Experiment): void {
  const { keys, schemes } = offered[solver];
  const place =
    solver === "mesh"
      ? "the expanding mesh"
      : `a ${cell.shape}${solver === "implicit" ? " that is solved implicitly" : ""}`;
  const hint = solver !== "mesh" && cell.shape === "disk" ? ", or add mesh: expanding." : ".";
  const stray = Object.keys(numerics)
    .filter((it) => it !== "check")
    .find((it) => !keys.includes(it as keyof Numerics) || (waveform.isSteady && ["steps", "scheme"].includes(it)));
  if (stray) throw new SceneProblem(["numerics", stray], `does not apply to ${place}. Remove it${hint}`);
  if (numerics.scheme && !schemes.includes(numerics.scheme))
    throw new SceneProblem("numerics.scheme", `is not offered for ${place}. Use ${schemes.join(" or ")}${hint}`);
  if (numerics.mesh === "expanding" && solver !== "mesh")
    throw new SceneProblem("numerics.mesh", "is for a disk. Remove it.");
}

function checkTechnique({ solver, cell }: Experiment, { technique: { type } }: ElectrodeConfig): void {
  const refuse = (reason: string) => new SceneProblem("technique.type", `is ${type}, ${reason}`);
  if (solver === "flow" && type !== "steady")
    throw refuse(`but a ${cell.shape} is solved in its steady state. Use steady.`);
  if (type === "steady" && solver !== "flow" && (cell.shape !== "disk" || cell.domain > 0))
    throw refuse("which needs a single disk, a wall-jet or a channel. Here, use a slow linear sweep.");
}

/** Far from a disk in its steady state, the bulk must be able to stay as it is. */
function checkBulk({ mechanism }: Experiment): void {
  const amounts = mechanism.species.map((it) => it.initial);
  const restless = mechanism.homogeneous.find((it) => {
    const [forward, backward] = [
      it.forward * massAction(it.reactants, amounts),
      it.backward * massAction(it.products, amounts),
    ];
    return Math.abs(forward - backward) > 1e-6 * (forward + backward);
  });
  if (restless)
    throw new SceneProblem(
      ["reactions", restless.position],
      "runs in the bulk, so there is no steady state. Add start: equilibrated if it is reversible, or use a sweep.",
    );
}

function checkMeshed({ mechanism, numerics, output, cell, waveform }: Experiment): void {
  const refuse = (limit: string) =>
    new SceneProblem("numerics.mesh", `is expanding, which ${limit}. Remove it to use the map.`);
  if (
    cell.resistance + cell.recess + cell.protrusion + cell.domain > 0 ||
    waveform.isSteady ||
    waveform.control === "current" ||
    output.surface
  )
    throw refuse("takes only a plain disk under a potential that changes in time");
  const [{ reactants = [], products = [] } = {}] = mechanism.surface;
  if (
    mechanism.species.length !== 2 ||
    mechanism.diffusing !== 2 ||
    mechanism.surface.length !== 1 ||
    reactants.length + products.length > 2 ||
    mechanism.homogeneous.length > 0
  )
    throw refuse("takes one transfer between two species and no other reaction");
  if (output.concentrations) throw refuse("gives no concentration maps");
  if ((numerics.scheme ?? "adi") !== "adi" && new Set(diffusivitiesOf(mechanism)).size > 1)
    throw new SceneProblem("numerics.scheme", `is ${numerics.scheme}, which needs equal diffusivities. Use adi.`);
}

export function checkSupport(experiment: Experiment, config: ElectrodeConfig): void {
  const { solver, mechanism, cell, output, numerics, waveform } = experiment;
  checkNumerics(experiment);
  checkTechnique(experiment, config);
  if (solver === "mesh") checkMeshed(experiment);
  if (numerics.tridiagonal === "cyclic-reduction" && mechanism.homogeneous.length > 0)
    throw new SceneProblem(
      "numerics.tridiagonal",
      "is cyclic-reduction, which cannot take solution reactions. Use thomas.",
    );
  if (!waveform.isSteady) return;
  const unsupported = "is not supported in a steady state. Remove it.";
  const adsorbed = mechanism.species[mechanism.diffusing];
  if (adsorbed && solver === "flow")
    throw new SceneProblem(
      ["species", adsorbed.name, "coverage"],
      `is not supported on a ${cell.shape}. ${oneDimensional}`,
    );
  if (output.surface) throw new SceneProblem("output.surface", unsupported);
  if (output.concentrations) throw new SceneProblem("output.concentrations", unsupported);
  if (solver === "implicit") checkBulk(experiment);
}
