/** The treatments of convection, radiation and reactions that the papers compare, as shaders/grid/treated.wgsl knows them. */

const codes = { IN_STAGE: 0, EXPLICIT: 1, QUASI_EXACT: 2, PRODUCT: 3, AVERAGE: 4, TIME_AVERAGE: 5 };

/** Each one's code, and how much of the term it takes at the new time. */
export const convections = {
  mixed: [codes.IN_STAGE, 0.5],
  inside: [codes.IN_STAGE, 0],
  "pseudo-implicit": [codes.IN_STAGE, 1],
  explicit: [codes.EXPLICIT, 0],
  "quasi-exact": [codes.QUASI_EXACT, 0],
};
export const radiations = {
  ...convections,
  linearised: [codes.IN_STAGE, 2],
  product: [codes.PRODUCT, 1],
  average: [codes.AVERAGE, 1],
  "time-average": [codes.TIME_AVERAGE, 1],
};

/** Fisher's term outside the stages: the uniforms of logistic.wgsl, and the share of the step taken beforehand. */
export const splits: Record<string, { damped: number; exact: number; before: number }> = {
  "split-explicit": { damped: 0, exact: 0, before: 0 },
  split: { damped: 1, exact: 0, before: 0 },
  "split-symmetric": { damped: 1, exact: 1, before: 0.5 },
};

interface Treatments {
  convection?: keyof typeof convections;
  implicitShare?: number;
  radiation?: keyof typeof radiations;
}

export function treatmentConstants({ convection = "mixed", implicitShare, radiation = "linearised" }: Treatments) {
  return {
    ...codes,
    CONVECTION: convections[convection][0],
    CONVECTION_SHARE: implicitShare ?? convections[convection][1],
    RADIATION: radiations[radiation][0],
    RADIATION_SHARE: radiations[radiation][1],
  };
}
