/** Conjugate gradients for all the members of an equation, preconditioned by multigrid. */
import type { Equation } from "../device/equation.ts";
import type { Field } from "../device/lattice.ts";
import type { GridPlan } from "../plan.ts";
import { applying, Multigrid } from "./multigrid.ts";

/** The residual stands in `fields.rhs`, and what the multigrid makes of it in `fields.solution`. */
export class Gradients extends Multigrid {
  private readonly direction: Field;

  constructor(equation: Equation<GridPlan>, direction: Field) {
    super(equation);
    this.direction = direction;
  }

  /** Follows a cycle. `before` holds each member's r · z at its last iteration, if any, and the new ones are returned. */
  async turn(before?: number[]): Promise<number[]> {
    const { algebra } = this.equation;
    const { rhs, solution } = this.fields;
    const products = await algebra.dot(rhs, solution);
    if (!before) algebra.sum(this.direction, [1, solution]);
    else {
      algebra.scaleBy(before.map((it, i) => (it > 0 ? products[i] / it : 0)));
      algebra.addScaled(this.direction, solution, this.direction);
    }
    return products;
  }

  /** Moves `unknown` along the direction, but for members whose r · z is 0, and queues the next cycle. */
  async descend(unknown: Field, products: number[]): Promise<void> {
    const { algebra, lattice } = this.equation;
    const { direction } = this;
    const { rhs, spare: image } = this.fields;
    // The image is -A p.
    lattice.each(applying, { x: direction, rhs: direction, out: image, weight: 0, kept: 1 }, []);
    const curvatures = await algebra.dot(direction, image);
    algebra.scaleBy(products.map((it, i) => (it > 0 && curvatures[i] < 0 ? -it / curvatures[i] : 0)));
    algebra.addScaled(unknown, unknown, direction);
    algebra.addScaled(rhs, rhs, image);
    this.cycle();
  }
}
