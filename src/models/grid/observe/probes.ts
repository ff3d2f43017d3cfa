/**
 * The temperature at any point. Each cell is cut at its centre into quadrants or octants, within which the temperature
 * is multilinear. At their corners it is the mean of the cells that meet there, weighted by conductance, which is exact
 * across layers; on a boundary it is the surface's own.
 */
import { intervalOf } from "../../../numerics/interpolation.ts";
import { type Body, indexOf, type Triple, triple } from "../body.ts";
import type { Snapshot } from "../device/equation.ts";

/** A corner of a part of a cell: along each axis, towards the lower side, at the centre or towards the upper side. */
type Lean = Triple;

/** A point on a surface belongs to the solid beside it. */
export function solidCellAt({ edges, material }: Body, position: number[]): Triple | undefined {
  for (let corner = 0; corner < 2 ** position.length; corner++) {
    const cell = triple((axis) => {
      const own = edges[axis];
      const nudge = 1e-8 * (own[own.length - 1] - own[0]) * ((corner >> axis) & 1 ? 1 : -1);
      return axis < position.length ? intervalOf(own, position[axis] + nudge) : 0;
    });
    if (material(...cell) >= 0) return cell;
  }
  return undefined;
}

export class Probes {
  private readonly body: Body;
  private readonly isHeld: boolean[];
  /** The exposed faces, by their cell and side. */
  private readonly faces = new Map<number, number>();

  /** `isHeld` tells for each law whether it fixes the surface's temperature. */
  constructor(body: Body, isHeld: boolean[]) {
    this.body = body;
    this.isHeld = isHeld;
    for (const [i, { cell, axis, side }] of body.faces.entries()) this.faces.set(this.keyOf(cell, axis, side), i);
  }

  /** NaN away from the solid. */
  at(position: number[], snapshot: Snapshot): number {
    const { edges, centres, topology } = this.body;
    const cell = solidCellAt(this.body, position);
    if (!cell) return Number.NaN;
    const offsets = position.map((it, axis) => {
      const centre = centres[axis][cell[axis]];
      return (it - centre) / (centre - edges[axis][cell[axis]]);
    });
    let sum = 0;
    for (let corner = 0; corner < 2 ** topology.dimensions; corner++) {
      const lean = triple((axis) => ((corner >> axis) & 1) * Math.sign(offsets[axis] ?? 0));
      const weight = offsets.reduce(
        (all, it, axis) => all * ((corner >> axis) & 1 ? Math.abs(it) : 1 - Math.abs(it)),
        1,
      );
      if (Math.abs(weight) > 1e-12) sum += weight * this.atCorner(cell, lean, snapshot);
    }
    return sum;
  }

  private keyOf(cell: Triple, axis: number, side: number): number {
    return 6 * indexOf(this.body.topology.shape, ...cell) + 2 * axis + side;
  }

  /** The solid cells that meet at a corner, each with the corner's lean from it. */
  private around(cell: Triple, lean: Lean): { cell: Triple; lean: Lean }[] {
    const { shape, periodic } = this.body.topology;
    let all = [{ cell, lean }];
    for (const axis of [0, 1, 2].filter((it) => lean[it] !== 0)) {
      const next = cell[axis] + lean[axis];
      if ((next < 0 || next === shape[axis]) && !periodic.includes(axis)) continue;
      const beyond = (next + shape[axis]) % shape[axis];
      const mirrored = all.map((it) => ({ cell: it.cell.with(axis, beyond), lean: it.lean.with(axis, -lean[axis]) }));
      all = [...all, ...(mirrored as typeof all)];
    }
    return all.filter((it) => this.body.material(...it.cell) >= 0);
  }

  private atCorner(start: Triple, startLean: Lean, { field, surface, conductivity }: Snapshot): number {
    const { body } = this;
    const estimates = this.around(start, startLean).map(({ cell, lean }) => {
      const index = indexOf(body.topology.shape, ...cell);
      const axes = [0, 1, 2].filter((it) => lean[it] !== 0);
      const faces = axes.flatMap((axis) => this.faces.get(this.keyOf(cell, axis, lean[axis] > 0 ? 1 : 0)) ?? []);
      const held = faces.filter((it) => this.isHeld[body.faces[it].law]);
      const widths = axes.reduce(
        (all, axis) => all * (body.edges[axis][cell[axis] + 1] - body.edges[axis][cell[axis]]),
        1,
      );
      const value =
        held.length > 0
          ? held.reduce((sum, it) => sum + surface[it], 0) / held.length
          : faces.reduce((sum, it) => sum + surface[it] - field[index], field[index]);
      const rank = held.length > 0 ? 2 : Math.sign(faces.length);
      return { rank, value, weight: (conductivity?.[index] ?? body.conductivity(...cell)) / widths };
    });
    const best = estimates.filter((it) => estimates.every(({ rank }) => rank <= it.rank));
    return best.reduce((sum, it) => sum + it.weight * it.value, 0) / best.reduce((sum, it) => sum + it.weight, 0);
  }
}
