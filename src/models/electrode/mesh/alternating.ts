/** Peaceman-Rachford steps on Gavaghan's mesh: implicit in r with the wall as it was, then in z with the wall as it will be. */
import type { SurfaceLaw } from "../kinetics.ts";
import type { Axis, Mesh } from "./mesh.ts";

/** After elimination from the far end, u[i] = offset[i] + weight[i] u[i−1]. Every line of an axis has the same factors. */
class Factors {
  readonly inverse: Float64Array;
  readonly weight: Float64Array;
  /** The couplings, times the half step and the diffusivity. */
  readonly before: Float64Array;
  readonly after: Float64Array;

  constructor(axis: Axis, spread: number) {
    this.before = axis.before.map((it) => it * spread);
    this.after = axis.after.map((it) => it * spread);
    this.inverse = new Float64Array(axis.nodes.length);
    this.weight = new Float64Array(axis.nodes.length);
    for (let i = axis.nodes.length - 2, slack = 1; i >= 0; i--) {
      const excess = 1 + this.after[i] * slack;
      this.inverse[i] = 1 / (excess + this.before[i]);
      this.weight[i] = this.before[i] * this.inverse[i];
      slack = excess * this.inverse[i];
    }
  }
}

/** One species' departure from its bulk value, in rows of equal z. */
class Field {
  readonly diffusivity: number;
  /** The wall's departure is atRest[i] − compliance · gradient, once the z-lines are eliminated. */
  readonly atRest: Float64Array;
  compliance = 0;
  private readonly mesh: Mesh;
  private readonly values: Float64Array;
  private readonly halfway: Float64Array;
  private r: Factors;
  private z: Factors;

  constructor(mesh: Mesh, diffusivity: number) {
    this.mesh = mesh;
    this.diffusivity = diffusivity;
    this.atRest = new Float64Array(mesh.r.nodes.length);
    this.values = new Float64Array(mesh.r.nodes.length * mesh.z.nodes.length);
    this.halfway = this.values.slice();
    [this.r, this.z] = [new Factors(mesh.r, 0), new Factors(mesh.z, 0)];
  }

  setStep(step: number): void {
    const { mesh } = this;
    [this.r, this.z] = [mesh.r, mesh.z].map((it) => new Factors(it, (this.diffusivity * step) / 2));
    const [, first, second] = this.z.weight;
    this.compliance = 1 / (mesh.near * (1 - first) - mesh.far * (1 - first * second));
  }

  /** Solves the r-lines, and eliminates the z-lines down to the wall. */
  descend(): void {
    const { values: u, halfway, atRest, r, z, mesh } = this;
    const width = atRest.length;
    for (let j = z.weight.length - 2; j > 0; j--) {
      const row = j * width;
      for (let i = width - 2, k = row + i, offset = 0; i >= 0; i--, k--) {
        const rhs = u[k] + z.before[j] * (u[k - width] - u[k]) + z.after[j] * (u[k + width] - u[k]);
        offset = (rhs + r.after[i] * offset) * r.inverse[i];
        halfway[k] = offset;
      }
      for (let i = 1, k = row + 1; i < width - 1; i++, k++) halfway[k] += r.weight[i] * halfway[k - 1];
    }
    for (let j = z.weight.length - 2; j > 0; j--) {
      for (let i = 0, k = j * width; i < width - 1; i++, k++) {
        const rhs =
          halfway[k] + r.before[i] * (halfway[k - 1] - halfway[k]) + r.after[i] * (halfway[k + 1] - halfway[k]);
        u[k] = (rhs + z.after[j] * u[k + width]) * z.inverse[j];
      }
    }
    for (let i = 0; i < width - 1; i++) {
      const first = u[width + i];
      atRest[i] = this.compliance * (mesh.near * first - mesh.far * (u[2 * width + i] + z.weight[2] * first));
    }
  }

  /** Completes the step, given the flux that each node of the electrode draws, times `sign`. */
  ascend(fluxes: Float64Array, sign: number): void {
    const { values: u, atRest, z } = this;
    const width = atRest.length;
    u.set(atRest);
    for (let i = 0; i < fluxes.length; i++) u[i] -= (sign * this.compliance * fluxes[i]) / this.diffusivity;
    for (let j = 1; j < z.weight.length - 1; j++)
      for (let k = j * width; k < (j + 1) * width; k++) u[k] += z.weight[j] * u[k - width];
  }
}

/** Takes a step, and returns the reduction's flux at each node of the electrode. */
export type MeshScheme = (step: number, law: SurfaceLaw) => Float64Array;

/** `bulk` and `diffusivities` are of the oxidised form and the reduced. Where they diffuse alike, one mirrors the other. */
export function alternating(mesh: Mesh, bulk: number[], diffusivities: number[]): MeshScheme {
  const fields = [...new Set(diffusivities)].map((it) => new Field(mesh, it));
  const [oxidised, reduced = oxidised] = fields;
  const mirror = reduced === oxidised ? -1 : 1;
  const fluxes = new Float64Array(mesh.weights.length);
  let factored = 0;
  return (step, { resistance, forward, backward }) => {
    if (Math.abs(step - factored) > 1e-9 * step) {
      for (const field of fields) field.setStep(step);
      factored = step;
    }
    for (const field of fields) field.descend();
    const total =
      resistance +
      (forward * oxidised.compliance) / oxidised.diffusivity +
      (backward * reduced.compliance) / reduced.diffusivity;
    for (let i = 0; i < fluxes.length; i++)
      fluxes[i] =
        (forward * (bulk[0] + oxidised.atRest[i]) - backward * (bulk[1] + mirror * reduced.atRest[i])) / total;
    for (const [s, field] of fields.entries()) field.ascend(fluxes, s === 0 ? 1 : -1);
    return fluxes;
  };
}
