export const period = 1e7;

/** A wave of 20 K about 190 K with a skin depth of 1 m, in ground that stores so much that ice makes no difference. */
export const wave = {
  surface: { temperature: `190 + 20 * sin(2 * pi * t / ${period})` },
  ground: { depth: 8, layers: [{ diffusivity: Math.PI / period, volumetricHeatCapacity: 1e13 }] },
  time: { period },
};

/** Its ice tables, by quadrature, under vapour pressures of 0.1 and 0.2 Pa. */
export const tables = [0.9463, 0.4029];
