/** C/mol. */
export const faraday = 96485.33212;
/** J/(mol K). */
export const gasConstant = 8.314462618;
/** J/K. */
export const boltzmann = 1.380649e-23;
/** The 1 M that formal potentials refer to, in mol/m³. */
export const standardConcentration = 1000;
