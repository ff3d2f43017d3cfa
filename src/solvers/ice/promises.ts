/** How the ice models compare quantities that have fronts, or that may not exist. */
import type { Promised } from "../../contract/model.ts";

type Gap = NonNullable<Promised["gap"]>;

/**
 * The largest gap on a scale, once a share of the places is set aside: a front that moves a little changes them wholly.
 * A value may also be early or late by `slack` places, at most 1.
 */
export function gapOn(scale: (value: number) => number, setAside = 0, slack = 0): Gap {
  return (coarse, fine) => {
    const gaps = Float64Array.from(fine, (it, i) => {
      const [a, b] = [scale(coarse[i]), scale(it)];
      const [before, after] = [i - 1, i + 1].map((j) => (slack && slack * (scale(fine[j] ?? it) - b)) || 0);
      const gap = Math.max(0, a - b - Math.max(before, after, 0), b - a + Math.min(before, after, 0));
      return Object.is(a, b) ? 0 : gap >= 0 ? gap : Infinity;
    });
    return gaps.sort()[Math.ceil((gaps.length - 1) * (1 - setAside))];
  };
}

/** A depth, to a share of itself and a centimetre. NaN where there is no ice. */
export const depthWithin = (tolerance: number, setAside = 0, slack = 0): Promised => ({
  tolerance,
  sparse: true,
  gap: gapOn((z) => Math.log(z + 0.01), setAside, slack),
});

export const sizeWithin = (tolerance: number, least?: number): Promised => ({ tolerance, relative: "size", least });
