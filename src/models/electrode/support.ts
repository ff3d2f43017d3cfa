/** What each solver can do. Anything else is refused by name. */
import { SceneProblem } from "../../scene/problem.ts";
import type { Experiment, Solver } from "./experiment.ts";
import { diffusivitiesOf } from "./mechanism.ts";
import type { ElectrodeConfig } from "./schema.ts";

type Numerics = ElectrodeConfig["numerics"];

const maxMappedSpecies = 12;
const oneDimensional = "Use a plane, sphere, hemisphere, cylinder or rotating-disk.";

const offered: Record<Solver, { keys: (keyof Numerics)[]; schemes: Numerics["scheme"][] }> = {
  line: { keys: ["scheme", "steps", "expansion"], schemes: ["bdf3", "bdf2", "backward-euler"] },
  flow: { keys: ["expansion"], schemes: [] },
  map: { keys: ["scheme", "steps", "mesh", "rings", "shells", "tridiagonal"], schemes: ["adi"] },
  mesh: { keys: ["scheme", "steps", "mesh", "spacing", "expansion"], schemes: ["adi", "backward-euler", "firm"] },
};

function checkNumerics({ solver, numerics, cell }: Experiment): void {
  const { keys, schemes } = offered[solver];
  const place = solver === "mesh" ? "the expanding mesh" : `a ${cell.shape}`;
  const hint = solver === "map" && cell.shape === "disk" ? ", or add mesh: expanding." : ".";
  const stray = Object.keys(numerics).find((it) => !keys.includes(it as keyof Numerics));
  if (stray) throw new SceneProblem(["numerics", stray], `does not apply to ${place}. Remove it${hint}`);
  if (numerics.scheme && !schemes.includes(numerics.scheme))
    throw new SceneProblem("numerics.scheme", `is not offered for ${place}. Use ${schemes.join(" or ")}${hint}`);
  if (numerics.mesh === "expanding" && solver !== "mesh")
    throw new SceneProblem("numerics.mesh", "is for a disk. Remove it.");
}

function checkTechnique({ solver, cell }: Experiment, { technique: { type } }: ElectrodeConfig): void {
  if (solver === "flow" && type !== "steady")
    throw new SceneProblem(
      "technique.type",
      `is ${type}, but a ${cell.shape} is solved in its steady state. Use steady.`,
    );
  if (solver !== "flow" && type === "steady")
    throw new SceneProblem(
      "technique.type",
      "is steady, which needs a wall-jet or channel. Here, use a slow linear sweep.",
    );
  if (solver !== "line" && type === "current")
    throw new SceneProblem(
      "technique.type",
      `is current, which is not supported on a ${cell.shape}. ${oneDimensional}`,
    );
}

function checkMapped({ mechanism, cell, numerics }: Experiment): void {
  const unsupported = (position: number, what: string) =>
    new SceneProblem(
      ["reactions", position, "equation"],
      `${what}, which is not supported on a ${cell.shape}. ${oneDimensional}`,
    );
  const crowded = mechanism.surface.find((it) => it.reactants.length + it.products.length > 2);
  if (crowded) throw unsupported(crowded.position, "has several species on one side of a transfer");
  const steep = mechanism.homogeneous.find(
    (it) => it.reactants.length > 2 || (it.backward > 0 && it.products.length > 2),
  );
  if (steep) throw unsupported(steep.position, "is of third order or more");
  if (mechanism.surface.length === 0)
    throw new SceneProblem("reactions", `needs an electron transfer on a ${cell.shape}. Add one.`);
  if (numerics.tridiagonal === "cyclic-reduction" && mechanism.homogeneous.length > 0)
    throw new SceneProblem(
      "numerics.tridiagonal",
      "is cyclic-reduction, which cannot take solution reactions. Use thomas.",
    );
  if (mechanism.diffusing > maxMappedSpecies)
    throw new SceneProblem(
      "species",
      `has more than the ${maxMappedSpecies} entries that a ${cell.shape} allows. ${oneDimensional}`,
    );
}

function checkMeshed({ mechanism, numerics, output }: Experiment): void {
  const refuse = (limit: string) =>
    new SceneProblem("numerics.mesh", `is expanding, which ${limit}. Remove it to use the map.`);
  if (mechanism.diffusing !== 2 || mechanism.surface.length !== 1 || mechanism.homogeneous.length > 0)
    throw refuse("takes one transfer between two species and no other reaction");
  if (output.concentrations) throw refuse("gives no concentration maps");
  if ((numerics.scheme ?? "adi") !== "adi" && new Set(diffusivitiesOf(mechanism)).size > 1)
    throw new SceneProblem("numerics.scheme", `is ${numerics.scheme}, which needs equal diffusivities. Use adi.`);
}

export function checkSupport(experiment: Experiment, config: ElectrodeConfig): void {
  const { solver, mechanism, cell, output } = experiment;
  checkNumerics(experiment);
  checkTechnique(experiment, config);
  if (solver === "line") return;
  const adsorbed = mechanism.species[mechanism.diffusing];
  const unsupported = `is not supported on a ${cell.shape}.`;
  if (adsorbed) throw new SceneProblem(["species", adsorbed.name, "coverage"], `${unsupported} ${oneDimensional}`);
  if (output.surface)
    throw new SceneProblem("output.surface", `${unsupported} Its surface is not uniform. Remove the key.`);
  if (solver === "flow" && output.concentrations)
    throw new SceneProblem("output.concentrations", `${unsupported} Remove it.`);
  if (solver !== "flow") checkMapped(experiment);
  if (solver === "mesh") checkMeshed(experiment);
}
