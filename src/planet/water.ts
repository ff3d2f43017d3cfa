/** Water ice and its vapour, after Schorghofer (2022). shaders/planet/water.wgsl has the kernels' share. */

/** Boltzmann's constant over the mass of a molecule, J/(kg K). */
export const vapourGasConstant = 461.53;

/** ln(p / Pa) = A - B / T over ice. */
const saturation = { SATURATION_A: 28.9074, SATURATION_B: 6143.7 };
/** Martian soil holds SCALE (Kp / (1 + Kp))^POWER kg/m³, where K = AFFINITY exp(HEAT / T). */
const soil = { SOIL_SCALE: 42.6, SOIL_POWER: 0.48, SOIL_AFFINITY: 1.57e-8, SOIL_HEAT: 2573.9 };
/** For the kernels. */
export const waterConstants = { VAPOUR_GAS_CONSTANT: vapourGasConstant, ...saturation, ...soil };

/** kg/m³, W/(m K) and J/(kg K). */
export const iceProperties = {
  /** Near 200 K, as on Mars. */
  warm: { density: 927, conductivity: 3.2, specificHeat: 1540 },
  /** Near 140 K, as on asteroids. */
  cold: { density: 931, conductivity: 4.6, specificHeat: 1145 },
};

/** Over ice, Pa. */
export function saturationPressure(T: number): number {
  return Math.exp(saturation.SATURATION_A - saturation.SATURATION_B / T);
}

/** Of vapour between grains in a vacuum, per area of ground, m²/s. */
export function knudsenDiffusivity(T: number, porosity: number, grainRadius: number, tortuosity: number): number {
  const meanSpeed = Math.sqrt((8 * vapourGasConstant * T) / Math.PI);
  return ((Math.PI / (8 + Math.PI)) * (porosity / (1 - porosity)) * meanSpeed * grainRadius) / tortuosity;
}

/** Adsorbed on Martian soil, kg/m³, at a vapour pressure in Pa. */
export function marsAdsorbate(pressure: number, T: number): number {
  const affinity = soil.SOIL_AFFINITY * Math.exp(soil.SOIL_HEAT / T) * pressure;
  return soil.SOIL_SCALE * (affinity / (1 + affinity)) ** soil.SOIL_POWER;
}
