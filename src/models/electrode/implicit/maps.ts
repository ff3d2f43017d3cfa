/** Concentrations at given r and z, from those on the rings. */
import { evenlySpaced } from "../../../numerics/interpolation.ts";
import { Stencil } from "../curve.ts";
import type { Experiment } from "../experiment.ts";
import { mapPositions } from "../results.ts";
import { weigher } from "./rings.ts";
import { rightAngle, shellAt, slopeAt, travel } from "./shape.ts";
import type { Outline } from "./space.ts";

const landmarkAngles = evenlySpaced([0, rightAngle], 32)
  .slice(1)
  .map((it) => it - rightAngle / 64);

/** For each z and r, its mu and phi: by Newton's method from the nearest of a net of points. NaN within a solid. */
function placesOf({ cell, ...experiment }: Experiment, { shape, length }: Outline, mus: Float64Array): number[][] {
  let height = shape.height;
  const landmarks = [...mus].flatMap((mu, node) => {
    if (node > 0) height += travel(shape, [mus[node - 1], rightAngle], [mu - mus[node - 1], 0])[1];
    return shellAt(shape, mu, landmarkAngles).map(([r, z], i) => ({ r, z: z + height, mu, phi: landmarkAngles[i] }));
  });
  const positions = [...mapPositions({ cell, ...experiment })];
  const placeOf = (r: number, z: number) => {
    let [nearest, least] = [landmarks[0], Infinity];
    for (const it of landmarks) {
      const distance = (it.r - r) ** 2 + (it.z - z) ** 2;
      if (distance < least) [nearest, least] = [it, distance];
    }
    let { mu, phi, r: atR, z: atZ } = nearest;
    for (let round = 0; round < 12; round++) {
      const [re, im] = slopeAt(shape, mu, phi);
      const move = [(r - atR) * re + (z - atZ) * im, (z - atZ) * re - (r - atR) * im];
      const damping = Math.max(re * re + im * im, 10 * Math.hypot(...move)) || 1;
      const next = [Math.max(mu + move[0] / damping, 0), Math.min(Math.max(phi + move[1] / damping, 1e-9), rightAngle)];
      const [dr, dz] = travel(shape, [mu, phi], [next[0] - mu, next[1] - phi]);
      [mu, phi, atR, atZ] = [next[0], next[1], atR + dr, atZ + dz];
    }
    return [Math.min(mu, mus[mus.length - 1]), phi];
  };
  const isSolid = (r: number, z: number) =>
    r > (cell.domain || Infinity) || (r > length ? z < cell.recess : r < length && z < cell.protrusion);
  return positions.flatMap((z) => positions.map((r) => (isSolid(r, z) ? [] : placeOf(r / length, z / length))));
}

/** Gives every species at each z and r, from a state. */
export function mapper(experiment: Experiment, outline: Outline, mus: Float64Array): (state: Float64Array) => number[] {
  const { diffusing, species } = experiment.mechanism;
  const { rings } = outline;
  const [away, weightsAt] = [new Stencil(mus), weigher(outline.shape, rings)];
  let places: { mu: number; weights: number[] }[] | undefined;
  return (state) => {
    places ??= placesOf(experiment, outline, mus).map(([mu, phi]) => ({ mu, weights: weightsAt(phi) }));
    return species.slice(0, diffusing).flatMap((_, s) =>
      (places ?? []).map(({ mu, weights }) => {
        if (mu === undefined) return Number.NaN;
        away.moveTo(mu);
        return weights.reduce(
          (sum, it, ring) => sum + it * away.read(state, ring * diffusing + s, rings * diffusing),
          0,
        );
      }),
    );
  };
}
