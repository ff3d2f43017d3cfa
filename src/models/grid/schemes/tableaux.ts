/** Butcher tableaux of explicit Runge-Kutta methods. */

export interface Tableau {
  order: number;
  /** Each stage's weights of the stages before it. */
  a: number[][];
  b: number[];
  /** The weights of the local error, which falls as the step to the power `errorOrder`. */
  error?: number[];
  errorOrder?: number;
  /** Scraton's estimate is the error's sum times the first of these sums, over the second. */
  ratio?: [number[], number[]];
}

const times = (factor: number, row: number[]) => row.map((it) => factor * it);
const minus = (a: number[], b: number[]) => a.map((it, i) => it - (b[i] ?? 0));
const zeros = (count: number) => new Array<number>(count).fill(0);

function embedded(a: number[][], fifth: number[], fourth: number[]): Tableau {
  return { order: 5, a, b: fifth, error: minus(fourth, fifth), errorOrder: 5 };
}

export const classical: Tableau = { order: 4, a: [[], [1 / 2], [0, 1 / 2], [0, 0, 1]], b: times(1 / 6, [1, 2, 2, 1]) };

const dormandPrinceWeights = [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84];
export const dormandPrince = embedded(
  [
    [],
    [1 / 5],
    [3 / 40, 9 / 40],
    [44 / 45, -56 / 15, 32 / 9],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
    dormandPrinceWeights,
  ],
  dormandPrinceWeights,
  [5179 / 57600, 0, 7571 / 16695, 393 / 640, -92097 / 339200, 187 / 2100, 1 / 40],
);

export const cashKarp = embedded(
  [
    [],
    [1 / 5],
    [3 / 40, 9 / 40],
    [3 / 10, -9 / 10, 6 / 5],
    [-11 / 54, 5 / 2, -70 / 27, 35 / 27],
    [1631 / 55296, 175 / 512, 575 / 13824, 44275 / 110592, 253 / 4096],
  ],
  [37 / 378, 0, 250 / 621, 125 / 594, 0, 512 / 1771],
  [2825 / 27648, 0, 18575 / 48384, 13525 / 55296, 277 / 14336, 1 / 4],
);

export const fehlberg = embedded(
  [
    [],
    [1 / 4],
    [3 / 32, 9 / 32],
    [1932 / 2197, -7200 / 2197, 7296 / 2197],
    [439 / 216, -8, 3680 / 513, -845 / 4104],
    [-8 / 27, 2, -3544 / 2565, 1859 / 4104, -11 / 40],
  ],
  [16 / 135, 0, 6656 / 12825, 28561 / 56430, -9 / 50, 2 / 55],
  [25 / 216, 0, 1408 / 2565, 2197 / 4104, -1 / 5, 0],
);

export const scraton: Tableau = {
  order: 4,
  a: [[], [2 / 9], [1 / 12, 1 / 4], times(3 / 128, [23, -81, 90]), times(9 / 10000, [-345, 2025, -1224, 544])],
  b: [17 / 162, 0, 81 / 170, 32 / 135, 250 / 1377],
  error: [-1 / 18, 0, 27 / 170, -4 / 15, 25 / 153],
  errorOrder: 5,
  ratio: [
    [19 / 24, -27 / 8, 57 / 20, -4 / 15],
    [-1, 0, 0, 1],
  ],
};

/** Two half steps of a method, as one. */
function twice({ order, a, b }: Tableau): Tableau {
  const stages = a.slice(0, b.length);
  const rows = [...stages, ...stages.map((row) => [...b, ...row])];
  return { order, a: rows.map((row) => times(1 / 2, row)), b: times(1 / 2, [...b, ...b]) };
}

const englandSteps = twice({ order: 4, a: [[], [1 / 2], [1 / 4, 1 / 4], [0, -1, 2]], b: times(1 / 6, [1, 0, 4, 1]) });

/** One more stage estimates the error of two steps. Shampine's estimate is half of that. */
export const england: Tableau = {
  ...englandSteps,
  a: [...englandSteps.a, times(1 / 12, [-1, -96, 92, -121, 144, 6, -12])],
  error: times(1 / 180, [-1, 0, 4, 17, -23, 0, 4, 0, -1]),
  errorOrder: 5,
};
export const shampine: Tableau = { ...england, error: times(-1 / 2, england.error ?? []) };

export const doublings = ["single", "halves", "extrapolated"] as const;

/** Compares a whole step with two halves, and goes on with either, or with Richardson's extrapolation. */
export function doubled(tableau: Tableau, kept: (typeof doublings)[number]): Tableau {
  const { order, b } = tableau;
  const halves = twice(tableau);
  const before = zeros(halves.b.length);
  const single = [...before, ...b];
  const error = minus(single, halves.b);
  const extrapolated = minus([...halves.b, ...zeros(b.length)], times(1 / (2 ** order - 1), error));
  return {
    order: kept === "extrapolated" ? order + 1 : order,
    a: [...halves.a, ...tableau.a.slice(0, b.length).map((row) => [...before, ...row])],
    b: { single, halves: halves.b, extrapolated }[kept],
    error,
    errorOrder: order + 1,
  };
}
