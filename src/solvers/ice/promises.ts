/** How the ice models compare quantities that have fronts, or that may not exist. */
import type { Promised } from "../../contract/model.ts";

type Gap = NonNullable<Promised["gap"]>;

/** The largest gap on a scale, once a share of the places is set aside: a front that moves a little changes them wholly. */
export function gapOn(scale: (value: number) => number, setAside = 0): Gap {
  return (coarse, fine) => {
    const gaps = Float64Array.from(fine, (it, i) => {
      const [a, b] = [scale(coarse[i]), scale(it)];
      return Object.is(a, b) ? 0 : Number.isNaN(a - b) ? Infinity : Math.abs(a - b);
    });
    return gaps.sort()[Math.ceil((gaps.length - 1) * (1 - setAside))];
  };
}

/** A depth, to a share of itself or of `shallow` metres. NaN where there is no ice. */
export const depthWithin = (tolerance: number, shallow: number, setAside = 0): Promised => ({
  tolerance,
  sparse: true,
  gap: gapOn((z) => Math.log(z + shallow), setAside),
});

export const sizeWithin = (tolerance: number, least?: number): Promised => ({ tolerance, relative: "size", least });
