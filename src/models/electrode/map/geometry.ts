/**
 * The map r = cosh mu cos phi, z = sinh mu sin phi, which opens the electrode's edge into a corner with no singularity.
 * It is turned about the axis for a disk, and drawn out along y for a band. Shells are steps in mu, and rings in phi.
 */
import { Stencil } from "../curve.ts";
import type { MapSetup } from "./setup.ts";

type Primitive = (x: number) => number;

/** Antiderivatives of the factors that volumes and conductances separate into. */
interface Metric {
  width: Primitive;

  area: Primitive;
  thickness: Primitive;
  shellMoment: Primitive;
  /** The steady field is linear in this. */
  resistance: Primitive;
  /** Not a primitive: the breadth of the face at phi. */
  face: Primitive;
}

const disk: Metric = {
  width: Math.sin,

  area: (phi) => Math.sin(phi) ** 2 / 2,
  thickness: Math.sinh,
  shellMoment: (mu) => Math.sinh(mu) ** 3 / 3,
  resistance: (mu) => Math.atan(Math.sinh(mu)),
  face: Math.cos,
};

const band: Metric = {
  width: (phi) => phi,

  area: (phi) => -Math.cos(phi),
  thickness: (mu) => mu,
  shellMoment: (mu) => (mu < 1e-3 ? mu ** 3 / 3 : Math.sinh(2 * mu) / 4 - mu / 2),
  resistance: (mu) => mu,
  face: () => 1,
};

const series = (count: number, value: (i: number) => number) =>
  Array<number>(count)
    .fill(0)
    .map((_, i) => value(i));
const metricOf = (shape: string) => (shape === "band" ? band : disk);

export function ringTables(shape: string, { rings }: MapSetup) {
  const metric = metricOf(shape);
  const step = Math.PI / (2 * rings);
  const over = (primitive: Primitive) => series(rings, (i) => primitive((i + 1) * step) - primitive(i * step));
  const faces = series(rings + 1, (i) => (i % rings === 0 ? 0 : metric.face(i * step) / step));
  const [widths, areas] = [over(metric.width), over(metric.area)];
  // The integral of sin² phi is taken at the ring's centroid, which makes a thin diffusion layer exactly planar.
  return { widths, areas, moments: areas.map((area, i) => area ** 2 / widths[i]), faces };
}

export function shellTables(shape: string, { shells, knee, reach }: MapSetup) {
  const metric = metricOf(shape);
  const mu = (position: number) => knee * Math.expm1((Math.log1p(reach / knee) * Math.max(position, 0)) / shells);
  const over = (primitive: Primitive) => series(shells, (j) => primitive(mu(j + 1)) - primitive(mu(j)));
  const links = series(shells, (j) => 1 / (metric.resistance(mu(j + 0.5)) - metric.resistance(mu(j - 0.5))));
  return { thicknesses: over(metric.thickness), moments: over(metric.shellMoment), links: [...links, 0] };
}

/** Fields of shells by rings, each at every (z, r) of `positions`, which are in radii. */
export function resampled(
  fields: ArrayLike<number>[],
  positions: Float64Array,
  { rings, shells, knee, reach }: MapSetup,
): Float64Array {
  const [across, away] = [rings, shells].map((count) => new Stencil(series(count, (i) => (i + 0.5) / count)));
  const points = positions.length ** 2;
  const values = new Float64Array(fields.length * points);
  for (let point = 0; point < points; point++) {
    const [z, r] = [positions[Math.floor(point / positions.length)], positions[point % positions.length]];
    const [far, near] = [Math.hypot(r + 1, z), Math.hypot(r - 1, z)];
    const mu = Math.acosh(Math.max((far + near) / 2, 1));
    across.moveTo(Math.acos(Math.min((far - near) / 2, 1)) / (Math.PI / 2));
    away.moveTo(Math.min(Math.log1p(mu / knee) / Math.log1p(reach / knee), 1 - 0.5 / shells));
    for (const [i, field] of fields.entries())
      values[i * points + point] = away.combine((shell) => across.read(field, shell * rings));
  }
  return values;
}
