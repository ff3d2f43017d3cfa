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

  constructor({ homogeneous, diffusing }: Mechanism, grid: Grid) {
    this.grid = grid;
    this.reactions = homogeneous;
    this.size = diffusing;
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
    for (const reaction of this.reactions) {
      this.addSlopes(reaction, reaction.reactants, reaction.forward, state);
      if (reaction.backward) this.addSlopes(reaction, reaction.products, -reaction.backward, state);
    }
    system.factor();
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
