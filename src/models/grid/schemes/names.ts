/** The words that a scene chooses a scheme by. catalogue.ts must give a scheme for each. */

export const estimates = ["c1l2", "c1l3", "l2l3"] as const;

export type Estimate = (typeof estimates)[number];

export const schemeNames = [
  "tr-bdf2",
  "leapfrog-hopscotch",
  "odd-even-hopscotch",
  "shifted-s1",
  "shifted-s2",
  "shifted-s3",
  "shifted-s4",
  "shifted-s5",
  "shifted",
  ...[..."abcd"].flatMap((letter) => [1, 2, 3, 4, 5, 6].map((digit) => `hopscotch-${letter}${digit}` as const)),
  "forward-euler",
  "upfd",
  "theta",
  "cne",
  "lne2",
  "lne3",
  "lne",
  "cll",
  "dufort-frankel",
  "ade",
  "ade-averaged",
  "ade-alternating",
  "saulyev",
  "adi",
  "rk4",
  "dormand-prince",
  "cash-karp",
  "fehlberg",
  "england",
  "shampine",
  "scraton",
  "scraton-corrected",
] as const;
export type SchemeName = (typeof schemeNames)[number];

/** What stands for an option that is left out. */
export const usual = { theta: 0.5, iterations: 4, firstStage: 2 / 3, starterSteps: 2, estimate: "c1l3" } as const;
