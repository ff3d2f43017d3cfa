/** Backward Euler and FIRM (backward differences over six levels) on Gavaghan's mesh, by banded LU. */
import { BackwardDifferences } from "../../../numerics/backward-differences.ts";
import { BandedMatrix } from "../../../numerics/banded.ts";
import type { MeshScheme } from "./alternating.ts";
import type { Mesh } from "./mesh.ts";

/** The rows of the wall: resistance · gradient − conductance · u on the electrode, and the gradient beyond it. */
interface Wall {
  resistance: number;
  conductance: number;
}

/** Unknowns run along z first, which is the shorter axis. */
function assemble(matrix: BandedMatrix, { r, z, weights, near, far }: Mesh, rate: number, wall: Wall): void {
  const [width, height] = [r.nodes.length - 1, z.nodes.length - 1];
  matrix.clear();
  for (let i = 0; i < width; i++) {
    const foot = i * height;
    const { resistance, conductance } = i < weights.length ? wall : { resistance: 1, conductance: 0 };
    matrix.add(foot, foot, resistance * (near - far) + conductance);
    matrix.add(foot, foot + 1, -resistance * near);
    matrix.add(foot, foot + 2, resistance * far);
    for (let j = 1, k = foot + 1; j < height; j++, k++) {
      matrix.add(k, k, rate + r.before[i] + r.after[i] + z.before[j] + z.after[j]);
      matrix.add(k, k - 1, -z.before[j]);
      if (j < height - 1) matrix.add(k, k + 1, -z.after[j]);
      if (i > 0) matrix.add(k, k - height, -r.before[i]);
      if (i < width - 1) matrix.add(k, k + height, -r.after[i]);
    }
  }
}

/** Both forms diffuse alike, so the unknown is the oxidised form's departure from the bulk. The past starts at rest. */
export function implicit(mesh: Mesh, bulk: number[], order: number): MeshScheme {
  const height = mesh.z.nodes.length - 1;
  const u = new Float64Array(height * (mesh.r.nodes.length - 1));
  const matrix = new BandedMatrix(u.length, height);
  const past = new BackwardDifferences(order, u);
  const fluxes = new Float64Array(mesh.weights.length);
  let factored = { rate: 0, resistance: 0 };
  return (step, { resistance, forward, backward }) => {
    if (factored.rate === 0) past.assumeRest(step);
    past.prepare(step);
    const { rate } = past;
    if (Math.abs(rate - factored.rate) > 1e-9 * rate || resistance !== factored.resistance) {
      assemble(matrix, mesh, rate, { resistance, conductance: forward + backward });
      matrix.factor();
      factored = { rate, resistance };
    }
    for (let k = 0; k < u.length; k++) u[k] = k % height === 0 ? 0 : rate * past.latest[k] - past.drift[k];
    for (let i = 0; i < fluxes.length; i++) u[i * height] = backward * bulk[1] - forward * bulk[0];
    matrix.solve(u);
    past.accept(step, u);
    for (let i = 0, k = 0; i < fluxes.length; i++, k += height)
      fluxes[i] = mesh.near * (u[k + 1] - u[k]) - mesh.far * (u[k + 2] - u[k]);
    return fluxes;
  };
}
