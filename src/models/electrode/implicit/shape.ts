/**
 * The solution over a disk or band, as the conformal image Z = r + i z of the half strip w = mu + i phi, in radii. The
 * electrode is mu = 0, the insulator phi = 0 and the axis phi = π/2. By Schwarz and Christoffel,
 *
 *   dZ/dw = C √(u - k) / √(1 - u/q),   u = sinh² w,
 *
 * where k > 0 puts the mouth of a recess on the insulator, k < 0 the rim of a protrusion on the electrode, and a finite q
 * the wall of an array's diffusion domain. An inlaid electrode alone has k = 0 and no wall, so that Z = cosh w.
 */
import { gaussRule } from "../../../numerics/quadrature.ts";
import { boundary } from "../curve.ts";
import { remembering } from "../remember.ts";

export const rightAngle = Math.PI / 2;

export interface Shape {
  C: number;
  k: number;
  q: number;
  /** mu at the mouth and at the wall's foot, and phi at the rim. */
  mouth: number;
  foot: number;
  rim: number;
  /** Of the electrode's face, above the lowest point of the solution. */
  height: number;
}

/** dZ/dw. Far beyond the wall's foot it no longer changes. */
export function slopeAt({ C, k, q, foot }: Shape, mu: number, phi: number): [re: number, im: number] {
  const own = Math.min(mu, foot + 18);
  const [a, b] = [Math.sinh(own) * Math.cos(phi), Math.cosh(own) * Math.sin(phi)];
  const [re, im] = [a * a - b * b, 2 * a * b];
  const size = C * Math.sqrt(Math.hypot(re - k, im) / Math.hypot(1 - re / q, im / q));
  const angle = (Math.atan2(im, re - k) + Math.atan2(im / q, 1 - re / q)) / 2;
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

export const stretchAt = (shape: Shape, mu: number, phi: number) => Math.hypot(...slopeAt(shape, mu, phi));

const sideRule = gaussRule(32, [0, rightAngle]);

/** The length of a side. With x = sin² of the variable, the roots at its ends are smooth. */
function lengthOf(stretch: (at: number) => number, from: number, to: number): number {
  const part = (angle: number) => stretch(from + (to - from) * Math.sin(angle) ** 2) * Math.sin(2 * angle);
  return (to - from) * sideRule.places.reduce((sum, it, i) => sum + sideRule.weights[i] * part(it), 0);
}

function scaled(mouth: number, rim: number, foot: number, height: number): Shape {
  const k = Math.sinh(mouth) ** 2 - Math.sin(rim) ** 2;
  const unit = { C: 1, k, q: Math.sinh(foot) ** 2, mouth, foot, rim, height };
  return { ...unit, C: 1 / lengthOf((phi) => stretchAt(unit, 0, phi), rim, rightAngle) };
}

/** `domain` is the radius of the wall, or Infinity. */
export const shapeOf = remembering((recess: number, protrusion: number, domain: number): Shape => {
  const walled = (mouth: number, rim: number) => {
    const at = (gap: number) => scaled(mouth, rim, mouth + Math.exp(gap), protrusion);
    const width = ({ C, q }: Shape) => C * Math.sqrt(q) * rightAngle;
    return at(domain < Infinity ? boundary(-12, 3, (it) => width(at(it)) < domain) : Infinity);
  };
  const depth = (it: Shape) => lengthOf((mu) => stretchAt(it, mu, 0), 0, it.mouth);
  const side = (it: Shape) => lengthOf((phi) => stretchAt(it, 0, phi), 0, it.rim);
  if (recess > 0)
    return walled(
      boundary(0, 2 + 2 * recess, (it) => depth(walled(it, 0)) < recess),
      0,
    );
  return walled(0, protrusion > 0 ? boundary(0, rightAngle, (it) => side(walled(0, it)) < protrusion) : 0);
});

const gauss = [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)];

/** The change of Z along a straight path in w, which must be short. */
export function travel(shape: Shape, [mu, phi]: number[], [dMu, dPhi]: number[]): [r: number, z: number] {
  const [[a, b], [c, d]] = gauss.map((it) => slopeAt(shape, mu + it * dMu, phi + it * dPhi));
  return [((a + c) * dMu - (b + d) * dPhi) / 2, ((a + c) * dPhi + (b + d) * dMu) / 2];
}

/** Z at rising angles along one shell, counted from where that meets the axis. */
export function shellAt(shape: Shape, mu: number, angles: number[]): [r: number, z: number][] {
  let [r, z, phi] = [0, 0, rightAngle];
  const points = angles.toReversed().map((next): [number, number] => {
    const [dr, dz] = travel(shape, [mu, phi], [0, next - phi]);
    [r, z, phi] = [r + dr, z + dz, next];
    return [r, z];
  });
  return points.reverse();
}
