/**
 * A plain judge for the column model, sharing nothing with it: cell-centred volumes, a massless surface, the Sun by
 * spherical trigonometry, and backward Euler at two step sizes, extrapolated.
 */
import { range } from "../support/numbers.ts";

export const sigma = 5.670374419e-8;
const { sin, cos, PI } = Math;
const radians = (degrees) => (degrees * PI) / 180;

/** Cosines of the Sun's incidence on a slope and on level ground, or 0 in shadow. Angles are in degrees. */
export function cosines({ latitude, slope = 0, facing = 180 }, declination, hourAngle) {
  const [lat, dec, h] = [latitude, declination, hourAngle].map(radians);
  const level = cos(lat) * cos(dec) * cos(h) + sin(lat) * sin(dec);
  if (level <= 0) return { slope: 0, level: 0 };
  const azimuth = Math.atan2(-cos(dec) * sin(h), cos(lat) * sin(dec) - sin(lat) * cos(dec) * cos(h));
  const tilted =
    cos(radians(slope)) * level + sin(radians(slope)) * Math.sqrt(1 - level ** 2) * cos(azimuth - radians(facing));
  return { slope: Math.max(tilted, 0), level };
}

/** Cells whose width over √κ grows by 4 % from `first`, with a face on every interface. */
function cellsOf(layers, first) {
  const cells = [];
  let [top, travelled] = [0, 0];
  for (const layer of layers) {
    const root = Math.sqrt(layer.k(top, 200) / layer.c(top, 200));
    const start = root * (first + 0.04 * travelled);
    travelled += layer.thickness / root;
    const count = Math.max(8, Math.ceil(Math.log1p((0.04 * layer.thickness) / start) / Math.log(1.04)));
    const unit = (0.04 * layer.thickness) / (1.04 ** count - 1);
    for (let i = 0; i < count; i++) {
      cells.push({ layer, z: top + (unit * 1.04 ** i) / 2, width: unit * 1.04 ** i });
      top += unit * 1.04 ** i;
    }
  }
  return cells;
}

/** By the trapezium rule, halving wherever the ends differ much, so that a jump falls at its true time. */
function meanOver(flux, from, to, halvings = 12) {
  const [first, last, middle] = [flux(from), flux(to), (from + to) / 2];
  if (halvings === 0 || Math.abs(last - first) <= 0.02 * (first + last)) return (first + last) / 2;
  return (meanOver(flux, from, middle, halvings - 1) + meanOver(flux, middle, to, halvings - 1)) / 2;
}

function march({ layers, absorbed, emissivity, heatFlow = 0, start, varies, firstCell = 0.2 }, times) {
  const steps = times.length - 1;
  const cells = cellsOf(layers, firstCell);
  const n = cells.length;
  const T = new Float64Array(n).fill(start);
  const [half, mass, ratio, offset] = range(4, () => new Float64Array(n));
  const surface = new Float64Array(steps + 1).fill(start);
  for (let step = 1; step <= steps; step++) {
    const dt = times[step] - times[step - 1];
    for (let i = 0; i < n && (varies || step === 1); i++) {
      const { layer, z, width } = cells[i];
      half[i] = width / 2 / layer.k(z, T[i]);
      mass[i] = width * layer.c(z, T[i]);
    }
    // T[i] = offset[i] + ratio[i] · (the temperature above)
    for (let i = n - 1; i >= 0; i--) {
      const above = 1 / (half[i] + (i > 0 ? half[i - 1] : 0));
      const below = i < n - 1 ? 1 / (half[i] + half[i + 1]) : 0;
      const pivot = mass[i] / dt + above + (i < n - 1 ? below * (1 - ratio[i + 1]) : 0);
      ratio[i] = above / pivot;
      offset[i] = ((mass[i] / dt) * T[i] + (i < n - 1 ? below * offset[i + 1] : heatFlow)) / pivot;
    }
    const income = meanOver(absorbed, times[step - 1], times[step]);
    let top = surface[step - 1];
    for (let change = 1; Math.abs(change) > 1e-9; top += change) {
      const surplus = income - emissivity * sigma * top ** 4 + (offset[0] + (ratio[0] - 1) * top) / half[0];
      change = surplus / (4 * emissivity * sigma * top ** 3 + (1 - ratio[0]) / half[0]);
    }
    surface[step] = top;
    for (let i = 0; i < n; i++) T[i] = offset[i] + ratio[i] * (i > 0 ? T[i - 1] : top);
  }
  return surface;
}

/**
 * The surface temperature as a function of time, exact at multiples of duration / steps.
 * A layer is { thickness, k(z, T), c(z, T) }; `varies` says that they depend on T.
 */
export function surfaceHistory(column, steps) {
  const [coarse, fine] = [steps, 2 * steps].map((n) =>
    march(
      column,
      range(n + 1, (i) => (i * column.duration) / n),
    ),
  );
  return (t) => {
    const step = Math.round((t / column.duration) * steps);
    return 2 * fine[2 * step] - coarse[step];
  };
}

/** The surface temperature at each of some rising times from 0, which are also the ends of the steps. */
export function surfaceAt(column, times) {
  const halved = times.flatMap((t, i) => (i === 0 ? [t] : [(times[i - 1] + t) / 2, t]));
  const [coarse, fine] = [march(column, times), march(column, halved)];
  return times.map((_, i) => 2 * fine[2 * i] - coarse[i]);
}
