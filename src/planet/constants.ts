/** W m⁻² K⁻⁴ (CODATA 2018). */
export const stefanBoltzmann = 5.670374419e-8;
/** m (IAU 2012). */
export const astronomicalUnit = 149597870700;
/** GM of the Sun, m³ s⁻² (IAU 2015). */
export const solarGravity = 1.3271244e20;
/** Radians in a degree. */
export const degree = Math.PI / 180;
