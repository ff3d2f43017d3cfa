/** The schemes, by the name that a scene gives. */
import { alternatingSaulyev, averagedSweeps, barakatClark, douglas, saulyev } from "./alternating.ts";
import { leapfrog, pair, shifted } from "./hopscotch.ts";
import type { Estimate, SchemeName } from "./names.ts";
import { usual } from "./names.ts";
import { constantLinearLinear, dufortFrankel, linearNeighbour, oneStage } from "./neighbours.ts";
import { rungeKutta } from "./runge-kutta.ts";
import type { Formula, Scheme } from "./scheme.ts";
import * as tableaux from "./tableaux.ts";
import { trBdf2 } from "./tr-bdf2.ts";

/** The keys under `numerics` that choose within a family. */
export interface SchemeOptions {
  stages?: Formula[];
  theta?: number;
  iterations?: number;
  firstStage?: number;
  estimate?: Estimate;
  starterSteps?: number;
  doubling?: (typeof tableaux.doublings)[number];
}

export interface Entry {
  /** The options that it takes. */
  options?: (keyof SchemeOptions)[];
  make(options: SchemeOptions): Scheme;
}

const only = (scheme: Scheme): Entry => ({ make: () => scheme });

function fromTableau(tableau: tableaux.Tableau, summary: string): Entry {
  return {
    options: ["doubling"],
    make: ({ doubling }) => rungeKutta(doubling ? tableaux.doubled(tableau, doubling) : tableau, summary),
  };
}

const pairs = [..."abcd"].flatMap((letter) =>
  [1, 2, 3, 4, 5, 6].map((digit) => [`hopscotch-${letter}${digit}`, only(pair(letter, digit))] as const),
);

export const catalogue: Record<string, Entry> = {
  "tr-bdf2": only(trBdf2),
  "leapfrog-hopscotch": only(leapfrog),
  "odd-even-hopscotch": only(pair("a", 2)),
  "shifted-s1": only(shifted(["C", "C", "C", "C", "C"])),
  "shifted-s2": only(shifted([0.25, 0.5, "C", 0.5, 0.75])),
  "shifted-s3": only(shifted([0.25, 0.5, 0.5, 0.5, 0.75])),
  "shifted-s4": only(shifted([0, 0.5, 0.5, 0.5, 1])),
  "shifted-s5": only(shifted([0, 0.5, 0.5, "C", 1])),
  shifted: { options: ["stages"], make: ({ stages = [0, 0.5, 1] }) => shifted(stages) },
  ...Object.fromEntries(pairs),
  "forward-euler": only(oneStage(1, "Explicit Euler")),
  upfd: only(oneStage(0, "Unconditionally positive finite differences")),
  theta: { options: ["theta"], make: ({ theta = usual.theta }) => oneStage(theta, "Between upfd and forward-euler") },
  cne: only(oneStage("C", "Constant neighbour")),
  lne2: only(linearNeighbour(2)),
  lne3: { options: ["estimate"], make: ({ estimate }) => linearNeighbour(3, estimate) },
  lne: { options: ["iterations"], make: ({ iterations = usual.iterations }) => linearNeighbour(iterations) },
  cll: { options: ["firstStage"], make: ({ firstStage = usual.firstStage }) => constantLinearLinear(firstStage) },
  "dufort-frankel": {
    options: ["starterSteps"],
    make: ({ starterSteps = usual.starterSteps }) => dufortFrankel(starterSteps),
  },
  ade: only(barakatClark),
  "ade-averaged": only(averagedSweeps),
  "ade-alternating": only(alternatingSaulyev),
  saulyev: only(saulyev),
  adi: only(douglas),
  rk4: fromTableau(tableaux.classical, "Classical Runge-Kutta"),
  "dormand-prince": fromTableau(tableaux.dormandPrince, "Embedded Runge-Kutta 5(4)"),
  "cash-karp": { make: () => rungeKutta(tableaux.cashKarp, "Embedded Runge-Kutta 5(4)") },
  fehlberg: { make: () => rungeKutta(tableaux.fehlberg, "Embedded Runge-Kutta 5(4)") },
  england: { make: () => rungeKutta(tableaux.england, "Two Runge-Kutta half steps, with England's estimate") },
  shampine: { make: () => rungeKutta(tableaux.shampine, "The same, with Shampine's estimate") },
  scraton: { make: () => rungeKutta(tableaux.scraton, "Runge-Kutta with a nonlinear estimate") },
  "scraton-corrected": { make: () => rungeKutta(tableaux.scraton, "The same, with the estimate added", true) },
} satisfies Record<Exclude<SchemeName, `hopscotch-${string}`>, Entry>;
