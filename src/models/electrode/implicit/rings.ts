/** Across phi the field is a polynomial through a few Gauss points, the rings. A protrusion's side and face have one each. */
import { lagrangeWeights } from "../../../numerics/interpolation.ts";
import { gaussRule } from "../../../numerics/quadrature.ts";
import { rightAngle, type Shape, shellAt, stretchAt } from "./shape.ts";

function panelsOf({ rim }: Shape, rings: number): number[][] {
  const onSide = rim > 0 ? Math.min(Math.max(Math.round(rings * (0.3 + (0.4 * rim) / rightAngle)), 1), rings - 1) : 0;
  return [gaussRule(onSide, [0, rim]).places, gaussRule(rings - onSide, [rim, rightAngle]).places];
}

/** Gives what each ring counts for at an angle. `throughRim` adds the rim as a last point, which both panels share. */
export function weigher(shape: Shape, rings: number, throughRim = false): (phi: number, side?: number) => number[] {
  const panels = panelsOf(shape, rings);
  const shared = throughRim && shape.rim > 0 ? [shape.rim] : [];
  return (phi, side = phi) => {
    const panel = Number(side >= shape.rim);
    const own = lagrangeWeights([...panels[panel], ...shared], phi);
    return [
      ...panels.flatMap((it, i) => it.map((_, ring) => (i === panel ? own[ring] : 0))),
      ...shared.map(() => own[own.length - 1]),
    ];
  };
}

/** Gives the integrals over phi at one mu: of each ring's polynomial times r hⁿ, and of two rings' slopes times r. */
export function measurer(shape: Shape, rings: number, isBand: boolean) {
  const { rim, mouth, foot } = shape;
  // The corners of a recess and of a wall lie at phi = 0.
  const graded = mouth > 0 || foot < Infinity ? [0.004, 0.04, 0.25].map((it) => it * (rim || rightAngle)) : [];
  const edges = [0, ...graded, ...(rim > 0 ? [rim] : []), rightAngle];
  const { places, weights } = gaussRule(edges.length > 2 ? rings + 4 : 2 * rings + 4, edges);
  const [valuesAt, continuousAt] = [weigher(shape, rings), weigher(shape, rings, true)];
  const values = places.map((it) => valuesAt(it));
  const slopes = places.map((it) => {
    const [before, after] = [-1e-6, 1e-6].map((nudge) => continuousAt(it + nudge, it));
    return after.map((value, i) => (value - before[i]) / 2e-6);
  });
  return (mu: number) => {
    const radii = isBand ? weights : shellAt(shape, mu, places).map(([r], q) => r * weights[q]);
    const stretches = places.map((it) => stretchAt(shape, mu, it));
    const moment = (power: number) => {
      const parts = radii.map((it, q) => it * stretches[q] ** power);
      return values[0].map((_, i) => {
        let [sum, floor] = [0, 0];
        for (let q = 0; q < parts.length; q++) {
          sum += values[q][i] * parts[q];
          floor += 0.05 * values[q][i] ** 2 * parts[q];
        }
        // A corner can make the polynomial's own integral negative.
        return Math.max(sum, floor);
      });
    };
    const product = (i: number, j: number) => slopes.reduce((sum, it, q) => sum + it[i] * it[j] * radii[q], 0);
    const couplings = () => {
      // The rim holds nothing, so its value is eliminated.
      const toRim = slopes[0].map((_, i) => (rim > 0 ? product(i, rings) : 0));
      const share = (i: number, j: number) => (rim > 0 ? (toRim[i] * toRim[j]) / toRim[rings] : 0);
      return values[0].flatMap((_, i) => values[0].map((_, j) => share(i, j) - product(i, j)));
    };
    return { moment, couplings };
  };
}
