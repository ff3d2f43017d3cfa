/** The two ways in which a scene gives a heat capacity per volume. */
import { call, type Expression } from "./expression/expression.ts";
import { type Path, SceneProblem } from "./problem.ts";

type Keys = Partial<Record<"volumetricHeatCapacity" | "density" | "specificHeat", Expression>>;

/** `path` leads to the section that holds the keys. */
export function heatCapacityIn({ volumetricHeatCapacity: whole, density, specificHeat }: Keys, path: Path) {
  if (!whole) return density && specificHeat && call("*", density, specificHeat);
  if (!density && !specificHeat) return whole;
  const remedy = "is given beside density or specificHeat. Keep either it or those two.";
  throw new SceneProblem([...path, "volumetricHeatCapacity"], remedy);
}
