/** Diffusion and reactions at every node, as the residual and the Jacobian of one implicit step. */
import type { BackwardDifferences } from "../../../numerics/backward-differences.ts";
import { BlockTridiagonal } from "../../../numerics/block-tridiagonal.ts";
import { massAction, massActionSlope } from "../kinetics.ts";
import type { Mechanism, Reaction } from "../mechanism.ts";
import type { Grid } from "./grid.ts";

export class Solution {
  readonly system: BlockTridiagonal;
  private readonly grid: Grid;
  private readonly reactions: Reaction[];
  private readonly size: number;
  private readonly diffusivities: number[];

  constructor({ homogeneous, diffusing, species }: Mechanism, grid: Grid) {
    this.grid = grid;
    this.reactions = homogeneous;
    this.size = diffusing;
    this.diffusivities = species.slice(0, diffusing / grid.shares.length).map((it) => it.diffusivity);
    this.system = new BlockTridiagonal(diffusing, grid.before, grid.after);
  }

  /** What each node gains and has not stored. Concentrations lead the state, node after node. */
  residual(state: Float64Array, { rate, drift, latest }: BackwardDifferences, out: Float64Array): void {
    const { size, reactions } = this;
    const { before, after, capacity } = this.grid;
    const last = capacity.length - 1;
    for (let node = 0, k = 0; node <= last; node++) {
      const [inward, outward] = [node > 0 ? size : 0, node < last ? size : 0];
      for (let s = 0; s < size; s++, k++) {
        const c = state[k];
        const stored = capacity[node] * (rate * (c - latest[k]) + drift[k]);
        out[k] = before[k] * (state[k - inward] - c) + after[k] * (state[k + outward] - c) - stored;
      }
    }
    this.acrossRings((own, other, rate) => {
      out[own] += rate * (state[other] - state[own]);
    });
    for (const { reactants, products, forward, backward } of reactions) {
      for (let first = 0; first < before.length; first += size) {
        const net =
          forward * massAction(reactants, state, first) - (backward && backward * massAction(products, state, first));
        for (let i = 0; i < reactants.length; i++) out[first + reactants[i]] -= net;
        for (let i = 0; i < products.length; i++) out[first + products[i]] += net;
      }
    }
  }

  factor(state: Float64Array, rate: number): void {
    const { size, system } = this;
    const { before, after, capacity } = this.grid;
    system.blocks.fill(0);
    for (let node = 0, k = 0; node < capacity.length; node++)
      for (let s = 0; s < size; s++, k++) system.blocks[k * size + s] = capacity[node] * rate + before[k] + after[k];
    this.acrossRings((own, other, rate) => {
      const diagonal = own * size + (own % size);
      system.blocks[diagonal] += rate;
      system.blocks[diagonal + other - own] -= rate;
    });
    for (const reaction of this.reactions) {
      this.addSlopes(reaction, reaction.reactants, reaction.forward, state);
      if (reaction.backward) this.addSlopes(reaction, reaction.products, -reaction.backward, state);
    }
    system.factor();
  }

  /** Visits each species of a ring with its copy in each other ring of the same node. */
  private acrossRings(visit: (own: number, other: number, rate: number) => void): void {
    const { diffusivities } = this;
    const { across = [], shares } = this.grid;
    const [rings, count] = [shares.length, diffusivities.length];
    for (let line = 0, k = 0; k < across.length; line++) {
      for (let other = line - (line % rings), end = k + rings; k < end; k++, other++) {
        if (other === line) continue;
        for (let s = 0; s < count; s++) visit(line * count + s, other * count + s, across[k] * diffusivities[s]);
      }
    }
  }

  /** The part of the Jacobian that comes from one direction of a reaction. */
  private addSlopes({ reactants, products }: Reaction, side: number[], constant: number, state: Float64Array): void {
    const { size } = this;
    const { blocks } = this.system;
    for (let first = 0; first < this.grid.before.length; first += size) {
      for (let place = 0; place < side.length; place++) {
        const slope = constant * massActionSlope(side, place, state, first);
        const column = first * size + side[place];
        for (let i = 0; i < reactants.length; i++) blocks[column + reactants[i] * size] += slope;
        for (let i = 0; i < products.length; i++) blocks[column + products[i] * size] -= slope;
      }
    }
  }
}
