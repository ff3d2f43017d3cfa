/**
 * The levels of a multigrid on a tensor mesh. Only the thinnest cells are paired at each level, so the cells grow
 * towards cubes. A point smoother is then enough, however strongly the mesh is graded.
 */

/** For each axis: the first child of each coarse cell, and last the number of fine cells. */
export type Pairing = number[][];

export interface Coarsening {
  pairing: Pairing;
  /** For each axis and coarse cell: the distance between the fine centres across its upper face, over the coarse. */
  weakenings: number[][];
}

/** A level must drop this share of the cells to be worth its cost. */
const leastReduction = 0.4;

function pairUp(widths: number[], widest: number, isPeriodic: boolean): number[] {
  const firsts: number[] = [];
  for (let i = 0; i < widths.length; i += widths[i] + widths[i + 1] <= widest ? 2 : 1) firsts.push(i);
  firsts.push(widths.length);
  if (!isPeriodic || firsts.length % 2 === 1) return firsts;
  // The colours need an even count round a periodic axis, so one pair is parted again.
  const pair = firsts.findIndex((it, i) => firsts[i + 1] === it + 2);
  return firsts.toSpliced(pair + 1, 0, firsts[pair] + 1);
}

export function coarseningsOf(finest: number[][], periodic: number[]): Coarsening[] {
  const levels: Coarsening[] = [];
  const count = (lengths: number[]) => lengths.reduce((a, b) => a * b);
  let widths = finest;
  let widest = 2.01 * finest.flat().reduce((a, b) => Math.min(a, b));
  while (widths.some((own, axis) => own.length > (periodic.includes(axis) ? 2 : 1))) {
    const fine = widths;
    const pairing = fine.map((own, axis) => pairUp(own, widest, periodic.includes(axis)));
    const share = count(pairing.map((it) => it.length - 1)) / count(fine.map((it) => it.length));
    const isLoosest = fine.every((own) => own.every((it) => 2 * it <= widest));
    widest *= 2 ** 0.25;
    if (share > 1 - leastReduction && !isLoosest) continue;
    widths = pairing.map((firsts, axis) =>
      firsts.slice(1).map((end, i) => fine[axis][firsts[i]] + (end - firsts[i] > 1 ? fine[axis][end - 1] : 0)),
    );
    const weakenings = widths.map((own, axis) =>
      own.map((width, i) => {
        const [edge, across] = [pairing[axis][i + 1], fine[axis]];
        return (across[edge - 1] + across[edge % across.length]) / (width + own[(i + 1) % own.length]);
      }),
    );
    levels.push({ pairing, weakenings });
  }
  return levels;
}
